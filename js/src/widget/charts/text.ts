/** The drawings' font, as style.css sets it. */
const FONT = '13px -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Lato, sans-serif';

let context: CanvasRenderingContext2D | null | undefined;

/** The width of a label in pixels, for laying out a drawing before it is on the page. */
export function textWidth(text: string): number {
  context ??= document.createElement("canvas").getContext("2d");
  if (!context) return 8 * text.length;
  context.font = FONT;
  return Math.ceil(context.measureText(text).width);
}
