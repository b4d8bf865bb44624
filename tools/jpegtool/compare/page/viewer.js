// Pictures on canvases that all pan and zoom together. The report and the npm package's page share it.

const MAX_ZOOM = 32; // screen pixels for each of the picture's

/** @typedef {{x: number, y: number}} Point */
/** @typedef {HTMLImageElement | HTMLCanvasElement | OffscreenCanvas | ImageBitmap} Picture */

export class Viewer {
  #width = 1;
  #height = 1;
  #center = { x: 0.5, y: 0.5 }; // as shares of the picture's sides
  /** Null follows the size of the pane, to fit the whole picture. @type {number | null} */
  #zoom = null;
  /** @type {{canvas: HTMLCanvasElement, images: () => Picture[], split: () => number}[]} */
  #panes = [];
  #slider = Object.assign(document.createElement("input"), {
    type: "range",
    step: "any",
    ariaLabel: "Zoom",
  });
  #percent = document.createElement("output");

  /** @param {HTMLElement} controls gets a zoom slider and its buttons */
  constructor(controls) {
    this.#slider.oninput = () => this.show(2 ** this.#slider.valueAsNumber);
    /** @type {(textContent: string, zoom: number | null) => HTMLElement} */
    const button = (textContent, zoom) =>
      Object.assign(document.createElement("button"), {
        type: "button",
        textContent,
        onclick: () => this.show(zoom),
      });
    controls.prepend("Zoom", this.#slider, this.#percent, button("Fit", null), button("1:1", 1));
    addEventListener("resize", () => this.draw());
  }

  /** Every image is stretched to this size. @type {(width: number, height: number) => void} */
  setPicture(width, height) {
    [this.#width, this.#height] = [width, height];
    this.draw();
  }

  /** @type {(canvas: HTMLCanvasElement, image: () => Picture) => void} */
  addPane(canvas, image) {
    this.#panes.push({ canvas, images: () => [image()], split: () => 1 });
    this.#listenTo(canvas);
  }

  /**
   * A pane with one image to the left of a slider's position, and another to its right.
   * @type {(canvas: HTMLCanvasElement, slider: HTMLInputElement, images: () => Picture[]) => void}
   */
  addWipe(canvas, slider, images) {
    this.#panes.push({ canvas, images, split: () => slider.valueAsNumber / 100 });
    slider.oninput = () => this.draw();
    this.#listenTo(canvas);
  }

  /** `center` is in the picture's pixels. @type {(zoom: number | null, center?: Point) => void} */
  show(zoom, center = this.#centerIn(this.#panes[0].canvas)) {
    this.#zoom = zoom;
    this.#center = { x: center.x / this.#width, y: center.y / this.#height };
    this.draw();
  }

  draw() {
    if (this.#panes.length === 0) return;
    for (const { canvas, images, split } of this.#panes) this.#paint(canvas, images(), split());
    const zoom = this.#scaleOf(this.#panes[0].canvas);
    Object.assign(this.#slider, {
      min: Math.log2(this.#leastZoom),
      max: Math.log2(MAX_ZOOM),
      value: Math.log2(zoom),
    });
    this.#percent.textContent = `${Math.round(100 * zoom)}%`;
  }

  /** @type {(canvas: HTMLCanvasElement, images: Picture[], split: number) => void} */
  #paint(canvas, images, split) {
    canvas.width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
    canvas.height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
    const scale = this.#scaleOf(canvas);
    canvas.style.touchAction = scale > this.#fitOf(canvas) ? "none" : "pan-y";
    const { x, y } = this.#centerIn(canvas);
    const left = Math.round(canvas.width / 2 - x * scale);
    const top = Math.round(canvas.height / 2 - y * scale);
    const [width, height] = [this.#width * scale, this.#height * scale];
    const context = /** @type {CanvasRenderingContext2D} */ (
      canvas.getContext("2d", { colorSpace: "display-p3" })
    );
    const edge = Math.round(split * canvas.width);
    context.imageSmoothingQuality = "high";
    context.fillStyle = "white";
    for (const [i, image] of images.entries()) {
      context.beginPath();
      context.rect(i * edge, 0, canvas.width, canvas.height);
      context.clip();
      context.imageSmoothingEnabled = width < image.width; // enlarged pixels stay square
      context.fillRect(left, top, width, height); // it shows through transparency
      context.drawImage(image, left, top, width, height);
    }
    if (images.length < 2) return;
    context.fillRect(edge, 0, 1, canvas.height);
    context.fillStyle = "black";
    context.fillRect(edge + 1, 0, 1, canvas.height);
  }

  /** Dragging and the arrow keys pan. Pinching, a double click and Ctrl with the wheel zoom. @param {HTMLCanvasElement} canvas */
  #listenTo(canvas) {
    /** @type {Map<number, Point>} */
    const pointers = new Map();
    /** @type {(event: MouseEvent) => Point} */
    const placeOf = ({ offsetX, offsetY }) => ({ x: offsetX, y: offsetY });
    canvas.tabIndex = 0;
    canvas.title = "Drag to pan. Double-click, pinch, or hold Ctrl and scroll to zoom.";
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, placeOf(event));
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      const [from, to] = [pointers.get(event.pointerId), placeOf(event)];
      if (!from) return;
      const other = [...pointers.values()].find((place) => place !== from);
      pointers.set(event.pointerId, to);
      if (!other) return this.#pan(canvas, from.x - to.x, from.y - to.y);
      const [before, after] = [from, to].map(
        ({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1,
      );
      this.#zoomAbout(canvas, other, after / before);
    };
    canvas.ondblclick = (event) =>
      this.#zoomAbout(canvas, placeOf(event), event.shiftKey ? 0.5 : 2);
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      this.#zoomAbout(
        canvas,
        placeOf(event),
        2 ** (-Math.max(-50, Math.min(50, event.deltaY)) / 100),
      );
    };
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[
        event.key
      ];
      if (!step) return;
      event.preventDefault();
      this.#pan(canvas, 40 * step[0], 40 * step[1]);
    };
  }

  /** In CSS pixels. @type {(canvas: HTMLCanvasElement, across: number, down: number) => void} */
  #pan(canvas, across, down) {
    const scale = this.#scaleOf(canvas) / devicePixelRatio;
    const { x, y } = this.#centerIn(canvas);
    this.show(this.#zoom, { x: x + across / scale, y: y + down / scale });
  }

  /** Keeps that place of the canvas where it is. @type {(canvas: HTMLCanvasElement, place: Point, factor: number) => void} */
  #zoomAbout(canvas, place, factor) {
    const before = this.#scaleOf(canvas);
    const after = Math.max(this.#leastZoom, Math.min(MAX_ZOOM, before * factor));
    const shift = (1 / before - 1 / after) * devicePixelRatio;
    const { x, y } = this.#centerIn(canvas);
    this.show(after, {
      x: x + (place.x - canvas.clientWidth / 2) * shift,
      y: y + (place.y - canvas.clientHeight / 2) * shift,
    });
  }

  /** The center, moved so that the pane shows as much of the picture as it can. @type {(canvas: HTMLCanvasElement) => Point} */
  #centerIn(canvas) {
    /** @type {(share: number, side: number, visible: number) => number} */
    const clamp = (share, side, visible) => {
      const margin = Math.min(side, visible / this.#scaleOf(canvas)) / 2;
      return Math.max(margin, Math.min(side - margin, share * side));
    };
    return {
      x: clamp(this.#center.x, this.#width, canvas.width),
      y: clamp(this.#center.y, this.#height, canvas.height),
    };
  }

  /** @param {HTMLCanvasElement} canvas */
  #fitOf(canvas) {
    return Math.min(canvas.width / this.#width, canvas.height / this.#height, MAX_ZOOM);
  }

  /** @param {HTMLCanvasElement} canvas */
  #scaleOf(canvas) {
    return this.#zoom ?? this.#fitOf(canvas);
  }

  get #leastZoom() {
    return Math.min(this.#fitOf(this.#panes[0].canvas), 1);
  }
}
