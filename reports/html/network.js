// The network view: its controls, and what the mouse, fingers and keys do.
"use strict";

const MOST_SUGGESTIONS = 12;
const MOST_BROKEN_LIMITS_LISTED = 5;
const PRINTED_DENSITY = 2;
const ZOOM_STEP = 1.6;
// A pointer that moves less than this has clicked, and not dragged.
const CLICK_PX = 5;
const ARROW_KEYS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

class NetworkView {
  constructor(container, network) {
    this.network = network;
    network.routes = routesOf(network);
    this.canvas = element("canvas", { tabIndex: 0, role: "img", ariaLabel: "The network. Arrow keys move it." });
    this.drawing = new NetworkCanvas(this.canvas, network);
    this.panel = element("div", { className: "panel", hidden: true, role: "status" });
    this.legend = element("div", { className: "legend" });
    this.pinned = null;
    this.pointers = new Map();
    const stage = element("div", { className: "stage" }, [this.canvas, this.zoomButtons(), this.panel]);
    container.classList.add("network");
    container.append(this.tools(), stage, this.legend, this.symbolList(), this.hint());

    this.drawing.resize(this.canvas.clientWidth);
    this.recolour();
    this.listen();
    new ResizeObserver(() => {
      if (this.canvas.clientWidth > 0 && this.canvas.clientWidth !== this.drawing.width) {
        requestAnimationFrame(() => this.fitToPage());
      }
    }).observe(this.canvas);
    addEventListener("beforeprint", () => {
      this.drawing.resize(PRINTED_WIDTH_PX, PRINTED_DENSITY);
      this.redraw();
    });
    addEventListener("afterprint", () => this.fitToPage());
  }

  fitToPage() {
    this.drawing.resize(this.canvas.clientWidth);
    this.redraw();
  }

  tools() {
    const choice = (name) => element("select", { name, ariaLabel: name, onchange: () => this.recolour() });
    this.choices = { measure: choice("Colour by"), stage: choice("Before or after"), phase: choice("Phase") };
    const tools = [...this.finder(), ...Object.values(this.choices)];
    if (this.network.symbols.some((symbol) => symbol.kind === "broken")) {
      const box = element("input", { type: "checkbox", checked: true, onchange: () => this.recolour() });
      this.brokenLimitsBox = box;
      tools.push(element("label", {}, [box, " Broken limits"]));
    }
    return element("div", { className: "tools" }, tools);
  }

  zoomButtons() {
    const zoom = (factor) => () => this.change(() => this.drawing.zoomBy(factor));
    return element("span", { className: "zooming" }, [
      button("+", zoom(ZOOM_STEP), "Zoom in"),
      button("−", zoom(1 / ZOOM_STEP), "Zoom out"),
      button("All", () => this.showAll(), "Show the whole network"),
    ]);
  }

  finder() {
    const suggestions = element("datalist", { id: `buses-${document.querySelectorAll("datalist").length}` });
    const input = element("input", { type: "search", placeholder: "Find a bus", ariaLabel: "Find a bus" });
    const message = element("span", { className: "not-found", role: "alert" });
    input.setAttribute("list", suggestions.id);
    input.oninput = () => {
      message.textContent = "";
      const names = this.busesLike(input.value).map((node) => this.network.names[node]);
      suggestions.replaceChildren(...names.map((value) => element("option", { value })));
    };
    const find = () => {
      const [node] = this.busesLike(input.value);
      if (node !== undefined) {
        this.goTo({ node }, this.network.positions[node]);
      } else if (input.value.trim()) {
        message.textContent = `No bus is named like ${input.value}.`;
      }
    };
    input.onchange = find;
    input.onkeydown = (event) => {
      if (event.key === "Enter") {
        find();
      }
    };
    return [input, suggestions, message];
  }

  // The very name comes first, then names that start so, and then those with the text in them or in their label.
  busesLike(text) {
    const { names, node_figures: figures } = this.network;
    const wanted = text.trim().toLowerCase();
    if (!wanted) {
      return [];
    }
    const labels = figures?.columns.find((column) => column.header === "Label")?.cells ?? [];
    const where = (test) => [...names.keys()].filter((node) => test(names[node].toLowerCase(), names[node]));
    const labelled = (test) => [...labels.keys()].filter((row) => test(labels[row].toLowerCase()));
    const found = [
      ...where((_, name) => name === text.trim()),
      ...where((name) => name === wanted),
      ...labelled((label) => label === wanted).map((row) => figures.owners[row]),
      ...where((name) => name.startsWith(wanted)),
      ...where((name) => name.includes(wanted)),
      ...labelled((label) => label.includes(wanted)).map((row) => figures.owners[row]),
      ...where((name) => name === wanted.replace(/\.[a-c]{1,2}$/, "")), // a phase of a bus, such as 671.a
    ];
    return [...new Set(found)].slice(0, MOST_SUGGESTIONS);
  }

  // Every change, and the worst of the broken limits, as buttons that lead there.
  symbolList() {
    const { symbols, symbol_styles: styles } = this.network;
    const broken = symbols.filter((symbol) => symbol.kind === "broken");
    const changes = symbols.filter((symbol) => symbol.kind !== "broken");
    const listed = [...changes, ...broken.slice(0, MOST_BROKEN_LIMITS_LISTED)];
    const items = listed.map((symbol) => {
      const looks = styles[symbol.kind];
      const item = button(symbolText(this.network, symbol), () => this.goTo(this.targetOf(symbol), symbol.position));
      item.title = looks.title;
      item.prepend(shapeIcon(looks.shape, `#${looks.colour}`));
      return item;
    });
    if (broken.length > MOST_BROKEN_LIMITS_LISTED) {
      items.push(element("span", {}, [`and ${counted(broken.length - MOST_BROKEN_LIMITS_LISTED)} more broken limits`]));
    }
    return element("div", { className: "symbols" }, items);
  }

  targetOf(symbol) {
    if (symbol.at.length === 1) {
      return { node: symbol.at[0] };
    }
    const edge = this.network.edges.findIndex((ends) => ends.every((node) => symbol.at.includes(node)));
    return edge < 0 ? { node: symbol.at[0] } : { edge };
  }

  hint() {
    let text = "Point at a bus or a branch for its figures. Drag to move. To zoom, click the network and then scroll.";
    if (matchMedia("(pointer: coarse)").matches) {
      text = "Tap a bus or a branch for its figures. Pinch to zoom, and then drag to move.";
    }
    const guessed = this.network.guessed.length;
    if (guessed) {
      text += ` Buses with no coordinates (${counted(guessed)}) are drawn near their neighbours.`;
    }
    return element("p", { className: "hint" }, [text]);
  }

  recolour() {
    const { network, choices, drawing } = this;
    const measure = choose(choices.measure, network.measures, (title) => title);
    const stage = choose(choices.stage, measure?.stages ?? [], (title) => title);
    const worst = measure?.is_high_worse ? "Highest phase" : "Lowest phase";
    const phase = choose(choices.phase, stage?.phases ?? [], (title) => (title ? `Phase ${title}` : worst));
    const values = phase?.values ?? [];
    const colours = values.map((value) => colourOf(network, measure, value));
    drawing.paint = measure?.is_on_edges ? { nodes: null, edges: colours } : { nodes: colours, edges: null };
    // The limits are those that the answer breaks, so they say nothing of the network before it.
    drawing.showsBrokenLimits = Boolean(this.brokenLimitsBox?.checked) && stage?.title !== "Before";

    const details = [stage?.title, choices.phase.hidden ? "" : choices.phase.selectedOptions[0].text].filter(Boolean);
    const title = [measure?.title, ...details.map((detail) => detail.toLowerCase())].join(", ");
    this.legend.replaceChildren(...legendEntries(network, measure, values, title));
    this.redraw();
  }

  redraw() {
    this.drawing.draw();
    // Until the reader zooms in, a finger scrolls the page.
    this.canvas.style.touchAction = this.drawing.zoom > 1 ? "none" : "pan-y";
  }

  // Many changes between two frames are drawn once.
  change(action) {
    action();
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.redraw();
    });
  }

  showAll() {
    this.drawing.reset();
    this.pin(null);
  }

  goTo(target, position) {
    this.drawing.goTo(position);
    this.pin(target);
  }

  pin(target, point) {
    this.pinned = target;
    this.show(target, point);
  }

  // The panel keeps to the side of the picture that the pointer is not on.
  show(target, point = [0, 0]) {
    this.panel.hidden = !target;
    if (target) {
      this.panel.replaceChildren(...figuresPanel(this.network, target));
      this.panel.classList.toggle("left", point[0] > this.drawing.width / 2);
    }
    this.change(() => (this.drawing.highlighted = target));
  }

  listen() {
    const canvas = this.canvas;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, pointOf(event));
      this.movedPx = this.pointers.size > 1 ? Infinity : 0;
    };
    canvas.onpointermove = (event) => (this.pointers.has(event.pointerId) ? this.drag(event) : this.hover(event));
    canvas.onpointerup = (event) => {
      if (this.pointers.delete(event.pointerId) && this.movedPx < CLICK_PX) {
        const reach = event.pointerType === "touch" ? 22 : 10;
        this.pin(this.drawing.nearest(pointOf(event), reach), pointOf(event));
      }
    };
    canvas.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    canvas.onpointerleave = (event) => {
      if (event.pointerType === "mouse") {
        this.show(this.pinned);
      }
    };
    canvas.ondblclick = (event) => this.change(() => this.drawing.zoomBy(2, pointOf(event)));
    canvas.onkeydown = (event) => this.press(event);
    canvas.addEventListener("wheel", (event) => this.scroll(event), { passive: false });
  }

  hover(event) {
    const target = this.drawing.nearest(pointOf(event), 10) ?? this.pinned;
    if (JSON.stringify(target) !== JSON.stringify(this.drawing.highlighted)) {
      this.show(target, pointOf(event));
    }
  }

  drag(event) {
    const [from, to] = [this.pointers.get(event.pointerId), pointOf(event)];
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.pointers.set(event.pointerId, to);
    this.movedPx += distance(from, to);
    if (other) {
      this.change(() => this.drawing.zoomBy(distance(to, other) / (distance(from, other) || 1), other));
    } else {
      this.change(() => this.drawing.panBy(to[0] - from[0], to[1] - from[1]));
    }
  }

  // The wheel scrolls the page until the reader has clicked the network. A pinch on a touchpad comes with Ctrl.
  scroll(event) {
    if (event.ctrlKey || document.activeElement === this.canvas) {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
      this.change(() => this.drawing.zoomBy(Math.exp(-clamp(pixels, -50, 50) / 150), pointOf(event)));
    }
  }

  press(event) {
    if (event.key in ARROW_KEYS) {
      event.preventDefault();
      this.change(() => this.drawing.panBy(...ARROW_KEYS[event.key]));
    } else if (["+", "=", "-"].includes(event.key)) {
      this.change(() => this.drawing.zoomBy(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP));
    } else if (event.key === "Escape") {
      this.showAll();
    }
  }
}

// The points of each branch. In a one-line diagram, some turn a corner.
function routesOf({ edges, positions, corners }) {
  return edges.map(([start, end], edge) => {
    return edge in corners ? [positions[start], corners[edge], positions[end]] : [positions[start], positions[end]];
  });
}

function pointOf(event) {
  return [event.offsetX, event.offsetY];
}

// Offers the items in a menu, and returns the one that is chosen. A choice is kept while an item has its title.
function choose(select, items, describe) {
  const chosen = items.find((item) => item.title === select.value) ?? items[0];
  select.replaceChildren(...items.map((item) => new Option(describe(item.title), item.title, false, item === chosen)));
  select.hidden = items.length < 2;
  return chosen;
}
