import { scalar } from '../../../data/make';
import type { KnownReader } from './reader';

/** `System.Drawing.KnownColor`, from 1. */
const KNOWN_COLORS = `
  ActiveBorder ActiveCaption ActiveCaptionText AppWorkspace Control ControlDark ControlDarkDark ControlLight
  ControlLightLight ControlText Desktop GrayText Highlight HighlightText HotTrack InactiveBorder InactiveCaption
  InactiveCaptionText Info InfoText Menu MenuText ScrollBar Window WindowFrame WindowText Transparent AliceBlue
  AntiqueWhite Aqua Aquamarine Azure Beige Bisque Black BlanchedAlmond Blue BlueViolet Brown BurlyWood CadetBlue
  Chartreuse Chocolate Coral CornflowerBlue Cornsilk Crimson Cyan DarkBlue DarkCyan DarkGoldenrod DarkGray DarkGreen
  DarkKhaki DarkMagenta DarkOliveGreen DarkOrange DarkOrchid DarkRed DarkSalmon DarkSeaGreen DarkSlateBlue
  DarkSlateGray DarkTurquoise DarkViolet DeepPink DeepSkyBlue DimGray DodgerBlue Firebrick FloralWhite ForestGreen
  Fuchsia Gainsboro GhostWhite Gold Goldenrod Gray Green GreenYellow Honeydew HotPink IndianRed Indigo Ivory Khaki
  Lavender LavenderBlush LawnGreen LemonChiffon LightBlue LightCoral LightCyan LightGoldenrodYellow LightGray
  LightGreen LightPink LightSalmon LightSeaGreen LightSkyBlue LightSlateGray LightSteelBlue LightYellow Lime
  LimeGreen Linen Magenta Maroon MediumAquamarine MediumBlue MediumOrchid MediumPurple MediumSeaGreen
  MediumSlateBlue MediumSpringGreen MediumTurquoise MediumVioletRed MidnightBlue MintCream MistyRose Moccasin
  NavajoWhite Navy OldLace Olive OliveDrab Orange OrangeRed Orchid PaleGoldenrod PaleGreen PaleTurquoise
  PaleVioletRed PapayaWhip PeachPuff Peru Pink Plum PowderBlue Purple Red RosyBrown RoyalBlue SaddleBrown Salmon
  SandyBrown SeaGreen SeaShell Sienna Silver SkyBlue SlateBlue SlateGray Snow SpringGreen SteelBlue Tan Teal Thistle
  Tomato Turquoise Violet Wheat White WhiteSmoke Yellow YellowGreen ButtonFace ButtonHighlight ButtonShadow
  GradientActiveCaption GradientInactiveCaption MenuBar MenuHighlight RebeccaPurple
`
  .trim()
  .split(/\s+/);

/** The flags in a Color's `state`, which say which of its fields are valid. */
const enum State {
  Known = 1,
  Argb = 2,
  Named = 8,
}

export const color: KnownReader = (members, { head }) => {
  const [state, known, argb] = members.integers('state', 'knownColor', 'value') ?? [];
  if (state === undefined) return undefined;
  const has = (flag: State): boolean => (Number(state) & flag) !== 0;
  let name: string | undefined;
  if (has(State.Known)) name = KNOWN_COLORS[Number(known) - 1];
  else if (has(State.Named)) name = members.string('name');
  else name = `#${BigInt.asUintN(32, argb).toString(16).toUpperCase().padStart(8, '0')}`;
  const note = has(State.Known | State.Argb | State.Named) ? undefined : 'empty';
  return name === undefined ? undefined : scalar({ ...head, note }, name);
};
