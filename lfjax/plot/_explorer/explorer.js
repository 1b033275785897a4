// The explorer of growth curves. It scores nothing: every score and anchor is looked up in what
// contents.py packed. Text from the data is only ever set as textContent.
"use strict";
(async () => {
  const root = document.querySelector(".explorer");
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  const { table, layers } = JSON.parse(part("contents").textContent);

  const NO_SCORE = 2 ** 32 - 1, FAR_BELOW = 2 ** 32 - 2, ANCHORS = 2 ** 16, FULL_BAR = 1000, SHADES = 32;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  const CIVIDIS = [[0, 34, 78], [67, 78, 108], [125, 124, 120], [188, 174, 108], [254, 232, 56]];
  const MARGIN = { left: 48, right: 12, top: 8, bottom: 40 };
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const short = (value, figures = 4) => String(Number(value.toPrecision(figures)));

  // ---- The data

  /** Unsigned 32-bit numbers, from deflated planes of their bytes. */
  async function unpack(text) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer()), n = planes.length / 4;
    return new Uint32Array(n).map(
      (_, i) => planes[i] | (planes[n + i] << 8) | (planes[2 * n + i] << 16) | (planes[3 * n + i] << 24),
    );
  }

  for (const holder of [table, ...layers]) {
    for (const [name, text] of Object.entries(holder.packed)) holder[name] = await unpack(text);
  }

  // `chosen` holds positions on the layer's four axes. `pointed` is the cell under a mouse, shown until
  // it leaves. Until C or WP is moved, a layer that kept one season for each cell shows that season.
  let layer = layers[0], chosen = { ...layer.start }, pointed = null, seasonMoved = false;

  /** What is known of the cell on show: its curve, the sheet of scores that it lies on, and its score. */
  function current() {
    const at = { ...chosen, ...pointed }, cell = at.linf * layer.k.length + at.k;
    let sheet = layer.sheets[at.c][at.wp], scored = sheet !== null;
    if (layer.season) {
      const c = Math.floor(layer.season[cell] / layer.wp.length), wp = layer.season[cell] % layer.wp.length;
      if (!seasonMoved) Object.assign(at, { c, wp });
      scored = at.c === c && (at.wp === wp || layer.c[c] === 0);
    }
    sheet ??= layer.sheets[layer.start.c][layer.start.wp];
    const index = sheet * layer.linf.length * layer.k.length + cell;
    const curve = { t_anchor: layer.anchor[index] / ANCHORS };
    for (const name of ["linf", "k", "c", "wp"]) curve[name] = layer[name][at[name]];
    return { at, sheet, scored, curve, depth: layer.depth[index] };
  }

  function depths(sheet) {
    const size = layer.linf.length * layer.k.length;
    return layer.depth.subarray(sheet * size, (sheet + 1) * size);
  }

  function highestCell(sheet) {
    const cell = depths(sheet).reduce((best, depth, i, all) => (depth < all[best] ? i : best), 0);
    return { linf: Math.floor(cell / layer.k.length), k: cell % layer.k.length };
  }

  function scoreText(depth) {
    if (depth === NO_SCORE) return "none";
    const text = (layer.top - depth * 10 ** -layer.decimals).toFixed(clamp(layer.decimals, 0, 100));
    return (depth === FAR_BELOW ? "below " : "") + text.replace(/^-(?=[0.]*$)/, "").replace("-", "−");
  }

  /** Somers's seasonal von Bertalanffy curve: the length at time t of the cohort born in `year`. */
  function lengthAt({ linf, k, t_anchor, c, wp }, t, year) {
    const clock = (time) => time - (c / (2 * Math.PI)) * Math.sin(2 * Math.PI * (time - wp));
    return -linf * Math.expm1(-k * Math.max(clock(t - year) - clock(t_anchor), 0));
  }

  // ---- Drawing

  function add(parent, tag, attributes, text) {
    const node = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (text !== undefined) node.textContent = text;
    return node;
  }

  function scale(low, high, from, to, log = false) {
    const warp = log ? Math.log : (value) => value;
    const place = (value) => from + ((warp(value) - warp(low)) / (warp(high) - warp(low))) * (to - from);
    return Object.assign((value) => Math.round(100 * place(value)) / 100, { low, high, from, to, log });
  }

  function multiples(low, high, step) {
    const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length: Math.max(count, 0) }, (_, i) => (first + i) * step);
  }

  const roomForTicks = (axis, gap) => Math.max(3, Math.abs(axis.to - axis.from) / gap);

  function numberTicks(axis) {
    const { low, high } = axis, least = (high - low) / roomForTicks(axis, 36);
    const power = 10 ** Math.floor(Math.log10(least));
    let values = multiples(low, high, power * [1, 2, 5, 10].find((step) => step * power >= least));
    if (axis.log && high > 8 * low) {
      const decades = multiples(Math.floor(Math.log10(low)), Math.log10(high), 1);
      values = decades.flatMap((n) => [1, 2, 5].map((m) => m * 10 ** n)).filter((v) => v >= low && v <= high);
    }
    return values.map((value) => [value, short(value, 6)]);
  }

  function dateTicks(axis) {
    const least = (12 * (axis.high - axis.low)) / roomForTicks(axis, 66);
    const step = [1, 2, 3, 6, 12, 24, 60, 120, 240].find((months) => months >= least) ?? 600;
    return multiples(12 * axis.low, 12 * axis.high, step).map((month) => {
      const year = Math.floor(month / 12);
      return [month / 12, step < 12 ? `${MONTHS[month % 12]} ${year}` : `${year}`];
    });
  }

  /** Empty a picture, size it to its holder, and return its two scales. */
  function frame(svg, leastWidth, across, up) {
    const width = Math.max(svg.parentNode.clientWidth, leastWidth), height = innerWidth < 700 ? 250 : 360;
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.style.setProperty("--least-width", `${leastWidth}px`);
    return [
      scale(across[0], across[1], MARGIN.left, width - MARGIN.right, across[2]),
      scale(up[0], up[1], height - MARGIN.bottom, MARGIN.top, up[2]),
    ];
  }

  function drawAxes(svg, x, y, xTicks, xLabel, yLabel) {
    const axes = add(svg, "g", { class: "axes" });
    let lines = `M${x.from} ${y.to}V${y.from}H${x.to}`;
    for (const [value, text] of xTicks) {
      lines += `M${x(value)} ${y.from}v4`;
      const fits = x(value) + 3.5 * text.length <= x.to + MARGIN.right;
      if (fits) add(axes, "text", { x: x(value), y: y.from + 17, "text-anchor": "middle" }, text);
    }
    for (const [value, text] of numberTicks(y)) {
      lines += `M${x.from} ${y(value)}h-4`;
      add(axes, "text", { x: x.from - 6, y: y(value) + 4, "text-anchor": "end" }, text);
    }
    add(axes, "path", { d: lines });
    add(axes, "text", { x: (x.from + x.to) / 2, y: y.from + 35, "text-anchor": "middle" }, xLabel);
    const turned = `translate(11 ${(y.from + y.to) / 2}) rotate(-90)`;
    add(axes, "text", { transform: turned, "text-anchor": "middle" }, yLabel);
  }

  function colour(share) {
    const place = share * (CIVIDIS.length - 1), i = Math.min(Math.floor(place), CIVIDIS.length - 2);
    return `rgb(${CIVIDIS[i].map((low, j) => Math.round(low + (place - i) * (CIVIDIS[i + 1][j] - low)))})`;
  }

  /** Draw one sheet of scores. The lower half of its cells share the darkest shade. */
  function drawSurface(sheet) {
    const svg = part("surface"), { linf: across, k: up } = layer.limits, values = depths(sheet);
    const ends = (limits, name) => [limits[0], limits.at(-1), layer.logarithmic[name]];
    const [x, y] = frame(svg, 200, ends(across, "linf"), ends(up, "k"));
    const ranked = values.filter((depth) => depth !== NO_SCORE).sort(), top = ranked[0] ?? NO_SCORE;
    const floor = Math.min(ranked[ranked.length >> 1] ?? NO_SCORE, top + (layer.deepest ?? Infinity));
    const shapes = Array(SHADES).fill("");
    values.forEach((depth, cell) => {
      if (depth === NO_SCORE) return;
      const i = Math.floor(cell / layer.k.length), j = cell % layer.k.length;
      const shade = Math.round((SHADES - 1) * clamp(1 - (depth - top) / (floor - top || 1), 0, 1));
      shapes[shade] += `M${x(across[i])} ${y(up[j])}H${x(across[i + 1])}V${y(up[j + 1])}H${x(across[i])}z`;
    });
    const cells = add(svg, "g", { class: "cells" });
    const whole = { x: x.from, y: y.to, width: x.to - x.from, height: y.from - y.to };
    add(cells, "rect", { ...whole, fill: "#fff" });
    shapes.forEach((d, shade) => {
      const fill = colour(shade / (SHADES - 1));
      if (d) add(cells, "path", { d, fill, stroke: fill }); // the stroke closes the seams in print
    });
    drawAxes(svg, x, y, numberTicks(x), table.labels.linf, table.labels.k);
    if (layer.fit) {
      const centre = [x(layer.fit.linf), y(layer.fit.k)];
      add(svg, "path", { class: "fit", d: `M${centre}m0 -5l5 5l-5 5l-5 -5z` });
    }
    part("floor").textContent = `≤ ${scoreText(floor)}`;
    part("top").textContent = scoreText(top);
    return { layer, sheet, x, y, cells, cursor: add(svg, "circle", { class: "cursor", r: 8 }) };
  }

  /** Draw the samples as raw or restructured bars, each sample on its own scale. */
  function drawSamples() {
    const svg = part("samples"), { times, edges, room } = table, classes = edges.length - 1;
    const restructured = part("counts").value === "restructured", own = layer.points ? layer : table;
    const span = [times[0] - room * (restructured ? 0.7 : 0.3), times.at(-1) + room * 1.1];
    const lengths = [Math.min(edges[0], 0), edges.at(-1) * 1.02];
    const [x, y] = frame(svg, clamp(12 * times.length, 200, 4000), span, lengths);
    const outline = (width, from = 0) => times.map((time, sample) => {
      const steps = edges.slice(from + 1).map((edge, i) => {
        return `H${x(time + room * width(sample * classes + from + i))}V${y(edge)}`;
      });
      return `M${x(time)} ${y(edges[from])}${steps.join("")}H${x(time)}z`;
    }).join("");
    const count = (i) => table.counts[i] / FULL_BAR, point = (i) => 0.6 * (own.points[i] / FULL_BAR - 1);
    const uprights = times.map((time) => `M${x(time)} ${y(edges[0])}V${y(edges.at(-1))}`);
    add(svg, "path", { class: "uprights", d: uprights.join("") });
    if (restructured) {
      add(svg, "path", { class: "peaks", d: outline((i) => Math.max(point(i), 0)) });
      add(svg, "path", { class: "troughs", d: outline((i) => Math.min(point(i), 0)) });
    } else {
      add(svg, "path", { class: "bars", d: outline(count) });
      if (table.open_top) add(svg, "path", { class: "open", d: outline(count, classes - 1) });
    }
    const calendar = span[0] >= 1000;
    const ticks = calendar ? dateTicks(x) : numberTicks(x);
    drawAxes(svg, x, y, ticks, calendar ? "Date" : "Time (years)", table.labels.length);
    const box = [x.from, y.to, x.to - x.from, y.from - y.to], [left, top, width, height] = box;
    const clipped = add(svg, "svg", { x: left, y: top, width, height, viewBox: box.join(" ") });
    part("about-bars").textContent = restructured ? own.about_points : table.about_counts;
    return { x, y, cohorts: add(clipped, "path", { class: "cohorts" }) };
  }

  /** Every cohort in view. Each ends at the method's oldest age, or the first whole year past 95% of Linf. */
  function cohortPath(curve, { x, y }) {
    const oldest = Math.min(layer.max_age ?? Math.ceil(-Math.log(0.05) / curve.k), 100);
    let path = "";
    for (let year = Math.floor(x.low - oldest - curve.t_anchor); year + curve.t_anchor < x.high; year++) {
      const born = year + curve.t_anchor, first = Math.max(born, x.low), last = Math.min(born + oldest, x.high);
      if (first >= last) continue;
      const steps = Math.max(24, Math.ceil((x(last) - x(first)) / 3));
      for (let step = 0; step <= steps; step++) {
        const t = first + ((last - first) * step) / steps;
        path += `${step ? "L" : "M"}${x(t)} ${y(lengthAt(curve, t, year))}`;
      }
    }
    return path;
  }

  let surface = null, samples = null;

  function show() {
    const { at, sheet, scored, curve, depth } = current(), drawable = depth !== NO_SCORE;
    if (surface?.layer !== layer || surface.sheet !== sheet) surface = drawSurface(sheet);
    samples ??= drawSamples();
    surface.cells.classList.toggle("stale", !scored);
    surface.cursor.setAttribute("cx", surface.x(curve.linf));
    surface.cursor.setAttribute("cy", surface.y(curve.k));
    samples.cohorts.setAttribute("d", drawable ? cohortPath(curve, samples) : "");

    const texts = { linf: short(curve.linf), k: short(curve.k, 3), c: curve.c.toFixed(2), wp: curve.wp.toFixed(2) };
    for (const [name, text] of Object.entries(texts)) {
      const slider = part(name);
      Object.assign(slider, { max: layer[name].length - 1, value: at[name], disabled: layer[name].length < 2 });
      slider.setAttribute("aria-valuetext", text);
      part(`${name}-value`).textContent = text;
    }
    const seasons = curve.c > 0 ? `C ${texts.c}, WP ${texts.wp}` : "no seasons";
    const anchor = drawable ? `, anchor ${curve.t_anchor.toFixed(3)}` : "";
    const phi = (Math.log10(curve.k) + 2 * Math.log10(curve.linf)).toFixed(2);
    part("curve").textContent = `Linf ${texts.linf}, K ${texts.k}, ${seasons}${anchor}, φ′ ${phi}`;
    part("score-name").textContent = layer.score_name;
    part("score").textContent = scored ? scoreText(depth) : "not computed at this C and WP";
    part("note").textContent = layer.note;
  }

  // ---- Controls

  function choose(change) {
    chosen = { ...current().at, ...(pointed && { linf: chosen.linf, k: chosen.k }), ...change };
    pointed = null;
    show();
  }

  function restart() {
    [chosen, pointed, seasonMoved, samples] = [{ ...layer.start }, null, false, null];
    show();
  }

  function cellAt(event) {
    const svg = part("surface"), { x, y } = surface;
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    if (point.x < x.from || point.x > x.to || point.y > y.from || point.y < y.to) return null;
    const passed = (limits, test) => limits.slice(1, -1).filter(test).length;
    return {
      linf: passed(layer.limits.linf, (limit) => x(limit) <= point.x),
      k: passed(layer.limits.k, (limit) => y(limit) >= point.y),
    };
  }

  function point(event) {
    const cell = cellAt(event);
    if (event.buttons && cell) return choose(cell);
    pointed = cell;
    show();
  }

  function press(event) {
    const arrows = { ArrowLeft: ["linf", -1], ArrowRight: ["linf", 1], ArrowDown: ["k", -1], ArrowUp: ["k", 1] };
    if (!(event.key in arrows) || event.altKey || event.ctrlKey || event.metaKey) return;
    const [name, step] = arrows[event.key], to = chosen[name] + step * (event.shiftKey ? 5 : 1);
    event.preventDefault();
    choose({ [name]: clamp(to, 0, layer[name].length - 1) });
  }

  const listen = (name, kind, handler) => part(name).addEventListener(kind, handler);
  listen("surface", "pointerdown", point);
  listen("surface", "pointermove", point);
  listen("surface", "pointerleave", () => choose({}));
  listen("surface", "keydown", press);
  for (const name of ["linf", "k", "c", "wp"]) {
    listen(name, "input", (event) => {
      const to = Number(event.target.value);
      if (name === "c" || name === "wp") [chosen, seasonMoved] = [{ ...current().at }, true];
      choose({ [name]: to });
    });
  }
  listen("highest", "click", () => {
    seasonMoved = false;
    const { sheet, scored } = current();
    choose({ ...(scored ? {} : layer.start), ...highestCell(sheet) });
  });
  listen("restart", "click", restart);
  listen("method", "change", (event) => {
    layer = layers[event.target.selectedIndex];
    restart();
  });
  listen("counts", "change", () => {
    samples = null;
    show();
  });

  for (const { label } of layers) part("method").add(new Option(label));
  part("counts").disabled = !table.points;
  part("waiting").remove();
  part("body").hidden = false;
  show();

  let width = root.clientWidth;
  new ResizeObserver(() => requestAnimationFrame(() => {
    if (root.clientWidth === width) return;
    [width, surface, samples] = [root.clientWidth, null, null];
    show();
  })).observe(root);
})();
