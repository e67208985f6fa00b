// Takes in a picture of the book's figure, to lie under the sheet.

/** @import { Viewport } from "../board/viewport.js" */

const LONGEST = 1600; // px: enough to trace, and small enough to send

/**
 * It is laid to fill the part of the paper that is in view.
 * @type {(file: Blob, viewport: Viewport) => Promise<import("./sheet.js").Traced>}
 */
export async function traced(file, viewport) {
  const image = await createImageBitmap(file);
  const shrink = Math.min(1, LONGEST / Math.max(image.width, image.height));
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [image.width, image.height].map((side) => Math.ceil(side * shrink));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  const { middle, zoom } = viewport.view;
  const scale = Math.min(viewport.width / image.width, viewport.height / image.height) / zoom;
  const [width, height] = [image.width * scale, image.height * scale];
  return {
    href: canvas.toDataURL("image/jpeg", 0.8),
    x: middle.x - width / 2,
    y: middle.y + height / 2,
    width,
    height,
  };
}
