// Two pens with the same methods, so that the saved SVG is the plot on the screen.
// The screen has a canvas, to stay quick with many points.

const FONT = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size = 13) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

// `text`, cut short if it is wider than `room`.
function fitted(text, room, size = 13) {
  if (textWidth(text, size) <= room) return text;
  const letters = [...text].slice(0, 200);
  while (letters.length > 1 && textWidth(`${letters.join("")}…`, size) > room) letters.pop();
  return `${letters.join("")}…`;
}

// A path is a list of [x, y]. One with a NaN is a gap in it.
const isPlaced = ([x, y]) => !Number.isNaN(x + y);
const boxPath = (left, top, right, bottom) => [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];

const isDrawnToSize = (canvas) => canvas.drawnAt === `${[canvas.clientWidth, canvas.clientHeight]}`;

function canvasPen(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio, drawnAt: `${[width, height]}` });
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  // Setting a style makes the browser parse it, even if it is the one in force.
  const inForce = {};
  const set = (key, value) => inForce[key] === value || (context[key] = inForce[key] = value);
  const paint = ({ fill, stroke, weight = 1, opacity = 1 }) => {
    set("globalAlpha", opacity);
    if (fill) {
      set("fillStyle", fill);
      context.fill();
    }
    if (stroke) {
      set("strokeStyle", stroke);
      set("lineWidth", weight);
      context.stroke();
    }
  };
  return {
    width,
    height,
    circle(x, y, radius, style) {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      paint(style);
    },
    path(points, style) {
      context.beginPath();
      points.forEach((point, at) => {
        if (isPlaced(point)) context[at && isPlaced(points[at - 1]) ? "lineTo" : "moveTo"](...point);
      });
      paint(style);
    },
    text(text, x, y, { align = "middle", size = 13, fill = INK, upright = false, halo = false } = {}) {
      context.save();
      context.translate(x, y);
      if (upright) context.rotate(-Math.PI / 2);
      Object.assign(context, { font: `${size}px ${FONT}`, textAlign: align === "middle" ? "center" : align });
      Object.assign(context, { globalAlpha: 1, fillStyle: fill, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
      if (halo) context.strokeText(text, 0, 0.35 * size);
      context.fillText(text, 0, 0.35 * size);
      context.restore();
    },
  };
}

function svgPen(width, height) {
  const make = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
    return made;
  };
  const svg = make("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT });
  const add = (tag, attributes) => svg.appendChild(make(tag, attributes));
  const short = (number) => Number(number.toFixed(2));
  const paint = ({ fill = "none", stroke, weight, opacity }) => ({ fill, stroke, "stroke-width": weight, opacity });
  add("rect", { width, height, fill: "#fff" });
  return {
    width,
    height,
    circle: (x, y, radius, style) => add("circle", { cx: short(x), cy: short(y), r: radius, ...paint(style) }),
    path(points, style) {
      const step = (point, at) => (isPlaced(point) ? `${at && isPlaced(points[at - 1]) ? "L" : "M"}${point.map(short)}` : "");
      add("path", { d: points.map(step).join(""), ...paint(style) });
    },
    text(text, x, y, { align = "middle", size = 13, fill = INK, upright = false, halo = false } = {}) {
      const transform = `translate(${short(x)},${short(y)})${upright ? " rotate(-90)" : ""}`;
      const outline = halo ? { stroke: "#fff", "stroke-width": 3, "paint-order": "stroke" } : {};
      const made = add("text", { transform, y: short(0.35 * size), "text-anchor": align, "font-size": size, fill, ...outline });
      // XML has no way to write these characters.
      made.textContent = text.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, "\ufffd");
    },
    svg,
  };
}

function drawMark(pen, shape, [x, y], colour, size) {
  const gap = [NaN, NaN];
  const line = (points) => pen.path(points, { stroke: colour, weight: 1.2 });
  const corner = (_, at) => {
    const [reach, angle] = [at % 2 ? 0.45 * size : size, (at * Math.PI) / 5];
    return [x + reach * Math.sin(angle), y - reach * Math.cos(angle)];
  };
  switch (shape) {
    case "dot":
      return pen.circle(x, y, size, { fill: colour });
    case "ring":
      return pen.circle(x, y, size, { stroke: colour, weight: 1.8 });
    case "square":
      return pen.path(boxPath(x - 0.6 * size, y - 0.6 * size, x + 0.6 * size, y + 0.6 * size), { fill: colour });
    case "plus":
      return line([[x - size, y], [x + size, y], gap, [x, y - size], [x, y + size]]);
    case "cross":
      return line([[x - size, y - size], [x + size, y + size], gap, [x - size, y + size], [x + size, y - size]]);
    case "star":
      return pen.path(Array.from({ length: 11 }, corner), { fill: colour, stroke: "#fff" });
  }
}
