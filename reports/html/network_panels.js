// What stands around a network: its colour scale, its legend, and the figures of a bus or a branch.
"use strict";

// No eye tells more apart, and all that has one colour is drawn at once.
const SHADES = 64;

// From 0 at the low end of a measure's scale to 1 at its high end.
function shareOfScale(measure, value) {
  const { low, high } = measure.scale;
  if (high - low <= 1e-9 * Math.abs(high)) {
    return 0.5;
  }
  if (measure.is_logarithmic) {
    return clamp(Math.log(Math.max(value, low) / low) / Math.log(high / low), 0, 1);
  }
  return clamp((value - low) / (high - low), 0, 1);
}

function colourOf(network, measure, value) {
  if (value === null) {
    return undefined;
  }
  if (value === "beyond") {
    return `#${network.beyond_colour}`;
  }
  const shade = Math.round(shareOfScale(measure, value) * SHADES);
  measure.shades ??= [];
  measure.shades[shade] ??= blend(measure.colours, shade / SHADES);
  return measure.shades[shade];
}

function blend(colours, share) {
  const place = share * (colours.length - 1);
  const [below, above] = [colours[Math.floor(place)], colours[Math.ceil(place)]];
  const channels = [0, 2, 4].map((start) => {
    const [from, to] = [below, above].map((colour) => parseInt(colour.slice(start, start + 2), 16));
    return Math.round(from + (to - from) * (place % 1));
  });
  return `rgb(${channels})`;
}

function colourScale(measure) {
  const { low, high } = measure.scale;
  const decimals = clamp(1 - Math.floor(Math.log10((high - low) / 4 || 0.01)), 0, 6);
  const digits = measure.is_logarithmic ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: decimals };
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => {
    const value = measure.is_logarithmic ? low * (high / low) ** share : low + (high - low) * share;
    let text = value.toLocaleString("en-US", digits).replace(/^-0$/, "0");
    if (share === 0 && measure.has_lower_values) {
      text = `≤ ${text}`;
    } else if (share === 1 && measure.has_higher_values) {
      text = `≥ ${text}`;
    }
    return element("span", {}, [text]);
  });
  const bar = element("div", { className: "bar" });
  bar.style.background = `linear-gradient(to right, ${measure.colours.map((colour) => `#${colour}`)})`;
  return element("div", { className: "scale" }, [bar, element("div", { className: "ticks" }, ticks)]);
}

function icon(draw) {
  const canvas = element("canvas", { className: "icon", width: 44, height: 44 });
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  draw(pen);
  return canvas;
}

function shapeIcon(shape, colour) {
  return icon((pen) => drawShape(pen, shape, [11, 11], shape === "square" ? 6 : 7, colour));
}

function dotIcon(colour) {
  return icon((pen) => {
    pen.arc(11, 11, 5, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colour }).fill();
  });
}

function openBranchIcon() {
  return icon((pen) => {
    pen.setLineDash([2, 3]);
    pen.moveTo(0, 11);
    pen.lineTo(22, 11);
    Object.assign(pen, { strokeStyle: LINE_COLOUR, lineWidth: 1.5 }).stroke();
  });
}

// `values` are those on show, and `title` says which they are.
function legendEntries(network, measure, values, title) {
  const entry = (...children) => element("span", { className: "entry" }, children);
  const entries = [];
  if (measure?.scale) {
    entries.push(element("div", { className: "measure" }, [element("b", {}, [title]), colourScale(measure)]));
  }
  if (values.includes("beyond")) {
    entries.push(entry(shapeIcon("peak", `#${network.beyond_colour}`), network.beyond_scale));
  }
  const needsNone = (place) => (measure.is_on_edges ? place >= network.closed_count : network.roots.includes(place));
  if (values.some((value, place) => value === null && !needsNone(place))) {
    entries.push(entry(dotIcon(NO_VALUE_COLOUR), "No value"));
  }
  entries.push(entry(shapeIcon("square", INK), "Source"));
  if (network.edges.length > network.closed_count) {
    entries.push(entry(openBranchIcon(), "Open"));
  }
  for (const [kind, looks] of Object.entries(network.symbol_styles)) {
    if (network.symbols.some((symbol) => symbol.kind === kind)) {
      entries.push(entry(shapeIcon(looks.shape, `#${looks.colour}`), looks.title));
    }
  }
  return entries;
}

// `target` is a bus as {node}, or a branch as {edge}.
function figuresPanel(network, target) {
  const isBus = target.node !== undefined;
  const at = isBus ? [target.node] : network.edges[target.edge];
  const name = at.map((node) => network.names[node]).join("-");
  const notes = network.symbols
    .filter((symbol) => symbol.at.length === at.length && symbol.at.every((node) => at.includes(node)))
    .map((symbol) => `${network.symbol_styles[symbol.kind].title}: ${symbol.label}`);
  if (isBus && network.roots.includes(target.node)) {
    notes.push("A source");
  }
  if (isBus && network.guessed.includes(target.node)) {
    notes.push("It has no coordinates, so it is drawn near its neighbours.");
  }
  if (!isBus && target.edge >= network.closed_count) {
    notes.push("Open");
  }
  const figures = isBus ? network.node_figures : network.edge_figures;
  return [
    element("h4", {}, [`${isBus ? "Bus" : "Branch"} ${name}`]),
    ...notes.map((note) => element("p", {}, [note])),
    figuresTable(figures, isBus ? target.node : target.edge),
  ];
}

// It has a column for each phase.
function figuresTable(figures, owner) {
  const table = element("table");
  const rows = [...(figures?.owners.keys() ?? [])].filter((row) => figures.owners[row] === owner);
  const addLine = (header, cells, tag) => {
    const figuresInLine = cells.map((cell) => element(tag, { className: "number" }, [cell]));
    table.append(element("tr", {}, [element("th", { scope: "row" }, [header]), ...figuresInLine]));
  };
  if (rows.some((row) => figures.phases[row])) {
    const phases = rows.map((row) => figures.phases[row]);
    addLine("Phase", phases, "th");
  }
  for (const column of figures?.columns ?? []) {
    const cells = rows.map((row) => column.cells[row]);
    if (cells.some(Boolean)) {
      addLine(column.header, cells, "td");
    }
  }
  return table;
}
