/** The default editor of `.bin`, `.dat` and `.mp3`. */
export const VIEW_TYPE = 'bytelens.editor';
/** The same editor, as an option for every file: a view type has one priority for all its patterns. */
export const ANY_FILE_VIEW_TYPE = 'bytelens.anyFile';
