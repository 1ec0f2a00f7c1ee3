import { foldCase } from "../core/address.ts";

/**
 * Whether a module name fits a pattern of name characters, `*` and `?`, in any letter case.
 * It backtracks only to the last star, since a regular expression would be exponential in stars.
 */
export function matchesGlob(glob: string, name: string): boolean {
  const [pattern, text] = [foldCase(glob), foldCase(name)];
  let [inPattern, inText] = [0, 0];
  let lastStar: { inPattern: number; inText: number } | undefined;
  while (inText < text.length) {
    const wanted = pattern[inPattern];
    if (wanted === "*") {
      inPattern += 1;
      lastStar = { inPattern, inText };
    } else if (wanted === "?" || wanted === text[inText]) {
      inPattern += 1;
      inText += 1;
    } else if (lastStar) {
      lastStar.inText += 1;
      ({ inPattern, inText } = lastStar);
    } else {
      return false;
    }
  }
  return /^\**$/.test(pattern.slice(inPattern));
}
