// The names of ID3's frames, picture types and genres.
// prettier-ignore
export const FRAME_NAMES: readonly [id: string, v22Id: string, title: string][] = [
  ['AENC', 'CRA', 'Audio encryption'], ['APIC', 'PIC', 'Picture'], ['ASPI', '', 'Seek points'],
  ['CHAP', '', 'Chapter'], ['COMM', 'COM', 'Comment'], ['COMR', '', 'Commercial offer'],
  ['CTOC', '', 'Table of contents'], ['ENCR', '', 'Encryption method'], ['EQU2', '', 'Equalisation'],
  ['EQUA', 'EQU', 'Equalisation'], ['ETCO', 'ETC', 'Event times'], ['GEOB', 'GEO', 'Attached object'],
  ['GRID', '', 'Group'], ['GRP1', 'GP1', 'Grouping'], ['IPLS', 'IPL', 'People involved'],
  ['LINK', 'LNK', 'Linked information'], ['MCDI', 'MCI', 'CD identifier'], ['MLLT', 'MLL', 'Seek table'],
  ['OWNE', '', 'Ownership'], ['PCNT', 'CNT', 'Play count'], ['POPM', 'POP', 'Rating'], ['POSS', '', 'Position'],
  ['PRIV', '', 'Private data'], ['RBUF', 'BUF', 'Buffer size'], ['RVA2', '', 'Volume adjustment'],
  ['RVAD', 'RVA', 'Volume adjustment'], ['RVRB', 'REV', 'Reverb'], ['SEEK', '', 'Next tag'], ['SIGN', '', 'Signature'],
  ['SYLT', 'SLT', 'Timed lyrics'], ['SYTC', 'STC', 'Tempo codes'], ['TALB', 'TAL', 'Album'],
  ['TBPM', 'TBP', 'Beats per minute'], ['TCMP', 'TCP', 'Compilation'], ['TCOM', 'TCM', 'Composer'],
  ['TCON', 'TCO', 'Genre'], ['TCOP', 'TCR', 'Copyright'], ['TDAT', 'TDA', 'Date'], ['TDEN', '', 'Encoding time'],
  ['TDLY', 'TDY', 'Playlist delay'], ['TDOR', '', 'Original release time'], ['TDRC', '', 'Recording time'],
  ['TDRL', '', 'Release time'], ['TDTG', '', 'Tagging time'], ['TENC', 'TEN', 'Encoded by'],
  ['TEXT', 'TXT', 'Lyricist'], ['TFLT', 'TFT', 'File type'], ['TIME', 'TIM', 'Time'], ['TIPL', '', 'People involved'],
  ['TIT1', 'TT1', 'Content group'], ['TIT2', 'TT2', 'Title'], ['TIT3', 'TT3', 'Subtitle'], ['TKEY', 'TKE', 'Key'],
  ['TLAN', 'TLA', 'Language'], ['TLEN', 'TLE', 'Length'], ['TMCL', '', 'Musicians'], ['TMED', 'TMT', 'Medium'],
  ['TMOO', '', 'Mood'], ['TOAL', 'TOT', 'Original album'], ['TOFN', 'TOF', 'Original file name'],
  ['TOLY', 'TOL', 'Original lyricist'], ['TOPE', 'TOA', 'Original artist'], ['TORY', 'TOR', 'Original year'],
  ['TOWN', '', 'Owner'], ['TPE1', 'TP1', 'Artist'], ['TPE2', 'TP2', 'Album artist'], ['TPE3', 'TP3', 'Conductor'],
  ['TPE4', 'TP4', 'Remixer'], ['TPOS', 'TPA', 'Disc'], ['TPRO', '', 'Production notice'], ['TPUB', 'TPB', 'Publisher'],
  ['TRCK', 'TRK', 'Track'], ['TRDA', 'TRD', 'Recording dates'], ['TRSN', '', 'Radio station'],
  ['TRSO', '', 'Radio station owner'], ['TSIZ', 'TSI', 'Size'], ['TSOA', 'TSA', 'Album sort order'],
  ['TSOP', 'TSP', 'Artist sort order'], ['TSOT', 'TST', 'Title sort order'], ['TSRC', 'TRC', 'ISRC'],
  ['TSSE', 'TSS', 'Encoder settings'], ['TSST', '', 'Set subtitle'], ['TXXX', 'TXX', 'Custom text'],
  ['TYER', 'TYE', 'Year'], ['UFID', 'UFI', 'Unique identifier'], ['USER', '', 'Terms of use'],
  ['USLT', 'ULT', 'Lyrics'], ['WCOM', 'WCM', 'Shop URL'], ['WCOP', 'WCP', 'Copyright URL'],
  ['WOAF', 'WAF', 'File URL'], ['WOAR', 'WAR', 'Artist URL'], ['WOAS', 'WAS', 'Source URL'],
  ['WORS', '', 'Radio station URL'], ['WPAY', '', 'Payment URL'], ['WPUB', 'WPB', 'Publisher URL'],
  ['WXXX', 'WXX', 'Custom URL'],
];

// prettier-ignore
export const PICTURE_KINDS = [
  'Other', 'File icon', 'Other file icon', 'Front cover', 'Back cover', 'Leaflet', 'Medium', 'Lead artist', 'Artist',
  'Conductor', 'Band', 'Composer', 'Lyricist', 'Recording location', 'During recording', 'During performance',
  'Video still', 'A bright coloured fish', 'Illustration', 'Band logo', 'Publisher logo',
];

/** The 80 genres of ID3v1, and from 80 on those that Winamp added. */
// prettier-ignore
export const GENRES = [
  'Blues', 'Classic Rock', 'Country', 'Dance', 'Disco', 'Funk', 'Grunge', 'Hip-Hop', 'Jazz', 'Metal', 'New Age',
  'Oldies', 'Other', 'Pop', 'R&B', 'Rap', 'Reggae', 'Rock', 'Techno', 'Industrial', 'Alternative', 'Ska',
  'Death Metal', 'Pranks', 'Soundtrack', 'Euro-Techno', 'Ambient', 'Trip-Hop', 'Vocal', 'Jazz+Funk', 'Fusion',
  'Trance', 'Classical', 'Instrumental', 'Acid', 'House', 'Game', 'Sound Clip', 'Gospel', 'Noise', 'Alternative Rock',
  'Bass', 'Soul', 'Punk', 'Space', 'Meditative', 'Instrumental Pop', 'Instrumental Rock', 'Ethnic', 'Gothic',
  'Darkwave', 'Techno-Industrial', 'Electronic', 'Pop-Folk', 'Eurodance', 'Dream', 'Southern Rock', 'Comedy', 'Cult',
  'Gangsta', 'Top 40', 'Christian Rap', 'Pop/Funk', 'Jungle', 'Native American', 'Cabaret', 'New Wave', 'Psychedelic',
  'Rave', 'Showtunes', 'Trailer', 'Lo-Fi', 'Tribal', 'Acid Punk', 'Acid Jazz', 'Polka', 'Retro', 'Musical',
  'Rock & Roll', 'Hard Rock', 'Folk', 'Folk-Rock', 'National Folk', 'Swing', 'Fast-Fusion', 'Bebop', 'Latin',
  'Revival', 'Celtic', 'Bluegrass', 'Avantgarde', 'Gothic Rock', 'Progressive Rock', 'Psychedelic Rock',
  'Symphonic Rock', 'Slow Rock', 'Big Band', 'Chorus', 'Easy Listening', 'Acoustic', 'Humour', 'Speech', 'Chanson',
  'Opera', 'Chamber Music', 'Sonata', 'Symphony', 'Booty Bass', 'Primus', 'Porn Groove', 'Satire', 'Slow Jam', 'Club',
  'Tango', 'Samba', 'Folklore', 'Ballad', 'Power Ballad', 'Rhythmic Soul', 'Freestyle', 'Duet', 'Punk Rock',
  'Drum Solo', 'A Cappella', 'Euro-House', 'Dance Hall', 'Goa', 'Drum & Bass', 'Club-House', 'Hardcore', 'Terror',
  'Indie', 'BritPop', 'Afro-Punk', 'Polsk Punk', 'Beat', 'Christian Gangsta Rap', 'Heavy Metal', 'Black Metal',
  'Crossover', 'Contemporary Christian', 'Christian Rock', 'Merengue', 'Salsa', 'Thrash Metal', 'Anime', 'JPop',
  'Synthpop', 'Abstract', 'Art Rock', 'Baroque', 'Bhangra', 'Big Beat', 'Breakbeat', 'Chillout', 'Downtempo', 'Dub',
  'EBM', 'Eclectic', 'Electro', 'Electroclash', 'Emo', 'Experimental', 'Garage', 'Global', 'IDM', 'Illbient',
  'Industro-Goth', 'Jam Band', 'Krautrock', 'Leftfield', 'Lounge', 'Math Rock', 'New Romantic', 'Nu-Breakz',
  'Post-Punk', 'Post-Rock', 'Psytrance', 'Shoegaze', 'Space Rock', 'Trop Rock', 'World Music', 'Neoclassical',
  'Audiobook', 'Audio Theatre', 'Neue Deutsche Welle', 'Podcast', 'Indie Rock', 'G-Funk', 'Dubstep', 'Garage Rock',
  'Psybient',
];

const GENRE_WORDS: Record<string, string> = { RX: 'Remix', CR: 'Cover' };

/** TCON gives a genre by its number: "(17)" or "(17)Indie" in ID3v2.3, and "17" in ID3v2.4. */
export function genreNames(text: string): string[] {
  const nameOf = (code: string): string => GENRE_WORDS[code] ?? GENRES[Number(code)] ?? code;
  if (/^(?:\d{1,3}|RX|CR)$/.test(text)) return [nameOf(text)];
  const [, codes, refinement] = /^((?:\((?:\d{1,3}|RX|CR)\))*)([^]*)$/.exec(text) ?? ['', '', text];
  // Text that itself starts with a bracket has it doubled.
  const names = [...(codes.match(/\w+/g) ?? []).map(nameOf), refinement.replace(/^\(\(/, '(')];
  return [...new Set(names.filter(Boolean))];
}

/** An index of PICTURE_KINDS. */
export const FRONT_COVER = 3;
