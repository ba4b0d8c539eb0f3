// The 3D view. It paints on a plain canvas, so it needs no WebGL, and prints as it stands.
"use strict";
(() => {
  const section = document.getElementById("model");
  const model = JSON.parse(section.querySelector("script").textContent);
  const canvas = section.querySelector("canvas");
  const choice = section.querySelector("select");
  const pen = canvas.getContext("2d");
  const { width, height } = canvas;
  const FOOT = 130; // The strip that holds the colour bar and the ruler.
  const SHADES = 8;
  const INK = "#1c2530";
  const START = { yaw: -0.45, pitch: 0.35, zoom: 1 };
  const view = { ...START };

  function turner() {
    const [cy, sy] = [Math.cos(view.yaw), Math.sin(view.yaw)];
    const [cp, sp] = [Math.cos(view.pitch), Math.sin(view.pitch)];
    return ([x, y, z]) => {
      const depth = cy * z - sy * x;
      return [cy * x + sy * z, cp * y - sp * depth, sp * y + cp * depth];
    };
  }

  // The first view is made to fill the canvas.
  const seen = [...model.lines, ...model.edges].flat().map(turner());
  const range = (axis) => seen.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );
  const [[left, right], [bottom, top]] = [range(0), range(1)];
  const fit = 0.9 * Math.min(width / (right - left), (height - FOOT) / (top - bottom));
  const pixels = ([x, y]) => [
    width / 2 + (x - (left + right) / 2) * fit * view.zoom,
    (height - FOOT) / 2 - (y - (bottom + top) / 2) * fit * view.zoom,
  ];

  function trace(path, points) {
    points.map(pixels).forEach(([x, y], i) => (i ? path.lineTo(x, y) : path.moveTo(x, y)));
    return path;
  }

  // Faces that look at the viewer, one path to a shade, so that no seams show between triangles.
  function paintBody(turn) {
    const paths = Array.from({ length: SHADES }, () => new Path2D());
    for (const triangle of model.triangles) {
      const [a, b, c] = triangle.map(turn);
      const [u, v] = [b, c].map((corner) => corner.map((value, i) => value - a[i]));
      const normal = [0, 1, 2].map((i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
      if (normal[2] > 0) {
        const light = (0.8 * normal[1] + 0.6 * normal[2]) / Math.hypot(...normal);
        trace(paths[Math.round(((1 - light) / 2) * (SHADES - 1))], [a, b, c]);
      }
    }
    paths.forEach((path, shade) => {
      pen.fillStyle = `rgba(96, 112, 134, ${0.12 + 0.06 * shade})`;
      pen.fill(path);
    });
    const edges = new Path2D();
    model.edges.forEach((edge) => trace(edges, edge.map(turn)));
    Object.assign(pen, { strokeStyle: "#6b7582", lineWidth: 1.5 });
    pen.stroke(edges);
  }

  function paintLines(turn, scale) {
    Object.assign(pen, { lineWidth: 6, lineCap: "round" });
    model.lines.forEach((line, number) => {
      const points = line.map(turn);
      for (let i = Math.min(1, points.length - 1); i < points.length; i++) {
        const share = scale.shares[number][i];
        pen.strokeStyle = model.palette[Math.round(share * (model.palette.length - 1))] ?? "#999";
        const path = trace(new Path2D(), points.slice(i && i - 1, i + 1));
        if (points.length === 1) path.arc(...pixels(points[0]), 7, 0, 2 * Math.PI);
        pen.stroke(path);
      }
    });
  }

  function paintFoot(scale) {
    const [start, length, level] = [width - 900, 820, height - 72];
    pen.fillStyle = "#fff";
    pen.fillRect(0, height - FOOT, width, FOOT);
    model.palette.forEach((colour, i, all) => {
      pen.fillStyle = colour;
      pen.fillRect(start + (i * length) / all.length, level, length / all.length + 1, 24);
    });
    Object.assign(pen, { fillStyle: INK, font: "28px sans-serif", textAlign: "center" });
    pen.fillText(scale.label, start + length / 2, level - 14);
    scale.ticks.forEach((tick, i, all) => {
      pen.fillText(tick, start + (i * length) / (all.length - 1), level + 56);
    });
    // The projection is parallel, so one ruler holds everywhere.
    const perUnit = (fit * view.zoom) / model.size;
    const power = 10 ** Math.floor(Math.log10(400 / perUnit));
    const ruler = [5, 2, 1].map((each) => each * power).find((each) => each * perUnit <= 400);
    pen.fillRect(80, level + 10, ruler * perUnit, 6);
    pen.fillText(`${Number(ruler.toPrecision(1))} ${model.unit}`, 80 + (ruler * perUnit) / 2, level - 14);
  }

  function paint() {
    const [turn, scale] = [turner(), model.scales[choice.selectedIndex]];
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, height);
    paintBody(turn);
    paintLines(turn, scale);
    paintFoot(scale);
  }

  function change(changes) {
    Object.assign(view, changes);
    paint();
  }
  const turnBy = (yaw, pitch) => change({ yaw: view.yaw + yaw, pitch: view.pitch + pitch });

  let held = null;
  canvas.addEventListener("pointerdown", (event) => {
    held = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => (held = null));
  canvas.addEventListener("pointermove", (event) => {
    if (!held) return;
    turnBy((event.clientX - held.clientX) / 150, (event.clientY - held.clientY) / 150);
    held = event;
  });
  const KEYS = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] };
  canvas.addEventListener("keydown", (event) => {
    if (!KEYS[event.key]) return;
    event.preventDefault();
    turnBy(...KEYS[event.key]);
  });
  for (const button of section.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => change({ zoom: view.zoom * button.dataset.zoom }));
  }
  document.getElementById("reset").addEventListener("click", () => change(START));
  choice.addEventListener("change", paint);
  paint();
})();
