/** Workflow commands of GitHub Actions, which show as notes on the lines of a pull request. */

/** GitHub shows only ten notes of a level, and its log drops their properties. So the text has the place too. */
export function annotation(
  level: "error" | "warning",
  place: { file: string; line: number } | undefined,
  title: string,
  text: string,
): string {
  const property = (value: string) => value.replace(/[%\r\n:,]/g, encodeURIComponent);
  const properties = place ? `file=${property(place.file)},line=${place.line},` : "";
  const message = place ? `${place.file}:${place.line}: ${title}: ${text}` : text;
  const escaped = message.replace(/[%\r\n]/g, encodeURIComponent);
  return `::${level} ${properties}title=${property(title)}::${escaped}`;
}
