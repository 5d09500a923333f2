// Draws a network, and finds what lies under the pointer. A canvas stays quick with many thousands of buses.
"use strict";

const INK = "#1c2430";
const LINE_COLOUR = "#7b8491";
const NO_VALUE_COLOUR = "#c9ced6";
const SYMBOL_RADIUS = 9;
// At the sides, and above and below, where the buttons and the labels need room.
const MARGINS_PX = [28, 52];
const GREATEST_ZOOM = 5000;
// With more buses than this in view, their names would hide the network.
const MOST_BUS_NAMES = 160;
const MOST_BROKEN_LIMITS_NAMED = 3;
// With no more buses than this in view, there is room to name every broken limit.
const FEW_BUSES = 25;
const MOST_LARGE_RINGS = 100;
const NARROW_PX = 500;
const LABEL_HEIGHT = 15;
const NAME_CHARACTER_PX = 6.5;

class NetworkCanvas {
  constructor(canvas, network) {
    this.canvas = canvas;
    this.network = network;
    this.pen = canvas.getContext("2d");
    this.extent = [0, 1].map((axis) => network.positions.reduce((most, point) => Math.max(most, point[axis]), 0));
    this.paint = { nodes: null, edges: null };
    this.highlighted = null;
    this.showsBrokenLimits = true;
    this.reset();
  }

  reset() {
    this.zoom = 1;
    this.centre = this.extent.map((length) => length / 2);
  }

  resize(width, density = devicePixelRatio) {
    this.width = width;
    this.height = Math.round(this.fittingHeight(width));
    this.canvas.width = width * density;
    this.canvas.height = this.height * density;
    this.pen.setTransform(density, 0, 0, density, 0, 0);
    this.fit = [width, this.height].map((room, axis) => (room - 2 * MARGINS_PX[axis]) / (this.extent[axis] || 1e-9));
    if (this.network.is_map) {
      this.fit.fill(Math.min(...this.fit));
    }
  }

  fittingHeight(width) {
    const tallest = Math.max(360, 0.72 * innerHeight);
    if (this.network.lanes) {
      return clamp(2 * MARGINS_PX[1] + 46 * this.network.lanes, 260, tallest);
    }
    return clamp((width * this.extent[1]) / (this.extent[0] || 1e-9), 320, tallest);
  }

  onScreen([east, north]) {
    return [
      this.width / 2 + (east - this.centre[0]) * this.fit[0] * this.zoom,
      this.height / 2 - (north - this.centre[1]) * this.fit[1] * this.zoom,
    ];
  }

  panBy(right, down) {
    this.centre[0] = clamp(this.centre[0] - right / (this.fit[0] * this.zoom), 0, this.extent[0]);
    this.centre[1] = clamp(this.centre[1] + down / (this.fit[1] * this.zoom), 0, this.extent[1]);
  }

  // The point (x, y) of the screen stays where it is.
  zoomBy(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const zoom = clamp(this.zoom * factor, 1, GREATEST_ZOOM);
    const shift = 1 - zoom / this.zoom;
    this.zoom = zoom;
    this.panBy((x - this.width / 2) * shift, (y - this.height / 2) * shift);
    if (zoom === 1) {
      this.reset();
    }
  }

  // Near enough for the names of the buses to show.
  goTo(position) {
    this.centre = [...position];
    this.zoom = Math.max(this.zoom, 1.5);
    while (this.zoom < 200 && this.visibleNodes().length > MOST_BUS_NAMES / 3) {
      this.zoom *= 1.4;
    }
  }

  isVisible([x, y]) {
    return x > -10 && x < this.width + 10 && y > -10 && y < this.height + 10;
  }

  visibleNodes() {
    this.points = this.network.positions.map((position) => this.onScreen(position));
    return [...this.points.keys()].filter((node) => this.isVisible(this.points[node]));
  }

  // A bus as {node}, a branch as {edge}, or null.
  nearest(point, reach) {
    const node = indexOfLeast(this.points, (other) => distance(point, other));
    const edge = indexOfLeast(this.network.routes, (route) => this.distanceToRoute(point, route));
    const isOnNode = node.value <= this.radius + 2 || node.value <= edge.value + 2;
    if (node.value <= reach && isOnNode) {
      return { node: node.index };
    }
    return edge.value <= reach ? { edge: edge.index } : null;
  }

  distanceToRoute(point, route) {
    const corners = route.map((position) => this.onScreen(position));
    return Math.min(...corners.slice(1).map((end, place) => distanceToSegment(point, corners[place], end)));
  }

  draw() {
    const visible = this.visibleNodes();
    const spacing = Math.sqrt((this.width * this.height) / Math.max(visible.length, 1));
    this.radius = clamp(spacing / 11, 1.3, 6);
    this.isCrowded = this.radius < 3;
    this.pen.clearRect(0, 0, this.width, this.height);
    this.pen.lineJoin = this.pen.lineCap = "round";
    const symbols = this.network.symbols.filter((symbol) => this.isVisible(this.onScreen(symbol.position)));
    const changes = symbols.filter((symbol) => symbol.kind !== "broken");
    const broken = this.showsBrokenLimits ? symbols.filter((symbol) => symbol.kind === "broken") : [];

    this.drawHighlight();
    // A few rings must stand out, and a great many must not hide the network.
    const areFew = broken.length <= MOST_LARGE_RINGS;
    if (!areFew) {
      broken.forEach((symbol) => this.drawSymbol(symbol, this.radius + 2.5));
    }
    this.drawEdges();
    for (const root of this.network.roots) {
      drawShape(this.pen, "square", this.points[root], 8, INK);
    }
    this.drawNodes(visible);
    if (areFew) {
      broken.forEach((symbol) => this.drawSymbol(symbol, Math.max(this.radius + 3, 6)));
    }
    this.drawChanges(changes);
    this.drawLabels(visible, changes, broken);
  }

  trace([first, ...rest]) {
    this.pen.moveTo(...this.onScreen(first));
    rest.forEach((position) => this.pen.lineTo(...this.onScreen(position)));
  }

  drawHighlight() {
    const pen = this.pen;
    pen.strokeStyle = pen.fillStyle = "#ffd54a";
    if (this.highlighted?.node !== undefined) {
      pen.beginPath();
      pen.arc(...this.points[this.highlighted.node], 15, 0, 2 * Math.PI);
      pen.fill();
    } else if (this.highlighted) {
      pen.lineWidth = 12;
      pen.beginPath();
      this.trace(this.network.routes[this.highlighted.edge]);
      pen.stroke();
    }
  }

  drawEdges() {
    const pen = this.pen;
    const { routes, closed_count: closedCount } = this.network;
    const edges = [...routes.keys()];
    const stroke = (some, colour, width) => {
      pen.beginPath();
      some.forEach((edge) => this.trace(routes[edge]));
      Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
    };
    pen.setLineDash([2, 5]);
    stroke(edges.slice(closedCount), LINE_COLOUR, 1.2);
    pen.setLineDash([]);
    const plainColour = this.isCrowded || this.paint.edges ? NO_VALUE_COLOUR : LINE_COLOUR;
    const closed = edges.slice(0, closedCount);
    const isMinor = (edge) => this.network.edges[edge].some((node) => this.network.is_minor[node]);
    for (const [colour, some] of byColour(closed.filter(isMinor), (edge) => this.colourOfEdge(edge))) {
      stroke(some, colour ?? plainColour, this.isCrowded ? 0.8 : 1.5);
    }
    const main = closed.filter((edge) => !isMinor(edge));
    for (const [colour, some] of byColour(main, (edge) => this.colourOfEdge(edge))) {
      stroke(some, colour ?? plainColour, colour ? clamp(this.radius, 2.4, 4.5) : 1.2);
    }
  }

  // Small dots alone would not show their colour, so in a crowd the branches take that of their buses.
  colourOfEdge(edge) {
    if (this.paint.edges) {
      return this.paint.edges[edge];
    }
    const [start, end] = this.network.edges[edge];
    return this.isCrowded ? this.paint.nodes[start] && this.paint.nodes[end] : undefined;
  }

  drawNodes(visible) {
    const pen = this.pen;
    if (this.paint.edges && this.isCrowded) {
      return;
    }
    const { is_minor: isMinor } = this.network;
    const shown = this.isCrowded ? visible.filter((node) => !isMinor[node]) : visible;
    for (const [colour, nodes] of byColour(shown, (node) => this.paint.nodes?.[node])) {
      const isBeyondScale = colour === `#${this.network.beyond_colour}`;
      for (const node of nodes) {
        const [x, y] = this.points[node];
        const radius = colour && !isMinor[node] ? this.radius : 0.6 * this.radius;
        pen.fillStyle = colour ?? (this.paint.edges ? LINE_COLOUR : NO_VALUE_COLOUR);
        if (radius < 2) {
          pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius); // as good as a dot, and far quicker
        } else if (isBeyondScale && !this.isCrowded) {
          drawShape(pen, "peak", [x, y], radius, colour);
        } else {
          pen.beginPath();
          pen.arc(x, y, radius, 0, 2 * Math.PI);
          pen.fill();
        }
      }
    }
  }

  // Symbols that share a bus stand side by side.
  drawChanges(changes) {
    const drawnAt = new Map();
    for (const symbol of changes) {
      const earlier = drawnAt.get(String(symbol.at)) ?? 0;
      drawnAt.set(String(symbol.at), earlier + 1);
      this.drawSymbol(symbol, SYMBOL_RADIUS, earlier * 1.5 * SYMBOL_RADIUS);
    }
  }

  drawSymbol(symbol, radius, shift = 0) {
    const looks = this.network.symbol_styles[symbol.kind];
    const [x, y] = this.onScreen(symbol.position);
    drawShape(this.pen, looks.shape, [x + shift, y], radius, `#${looks.colour}`);
  }

  drawLabels(visible, changes, broken) {
    const names = this.network.names;
    this.taken = changes.map((symbol) => {
      const [x, y] = this.onScreen(symbol.position);
      return { x, y, width: 2 * SYMBOL_RADIUS };
    });
    const named = visible.length <= MOST_BUS_NAMES ? visible : this.network.roots;
    const buses = named.flatMap((node) => {
      const [x, y] = this.points[node];
      const name = { x, y: y + this.radius + 10, width: NAME_CHARACTER_PX * names[node].length + 4 };
      return [{ x, y, width: 2 * this.radius }, name];
    });
    const namedBroken = visible.length <= FEW_BUSES ? broken : broken.slice(0, MOST_BROKEN_LIMITS_NAMED);
    for (const symbol of [...changes, ...namedBroken]) {
      const colour = `#${this.network.symbol_styles[symbol.kind].colour}`;
      let rises = [19, -19, 35, -35, 51, -51];
      if (symbol.kind === "broken") {
        rises = [19, -32];
      } else if (this.width < NARROW_PX) {
        rises = [19, -19]; // a label farther off would seem to belong to another bus
      }
      const text = symbolText(this.network, symbol);
      this.drawLabel(text, this.onScreen(symbol.position), rises, colour, "bold 12px", buses);
    }
    if (this.highlighted?.node !== undefined) {
      this.drawLabel(names[this.highlighted.node], this.points[this.highlighted.node], [-19], INK, "bold 12px");
    }
    for (const node of named) {
      const isSource = this.network.roots.includes(node);
      const rises = isSource ? [18, -18] : [-this.radius - 10];
      this.drawLabel(names[node], this.points[node], rises, "#3d4654", "11px");
    }
  }

  // At the first of `rises` above the point that is free, and if possible clear of the boxes `spared` too.
  // A label that has no room is left out.
  drawLabel(text, point, rises, colour, font, spared = []) {
    if (!this.isVisible(point)) {
      return;
    }
    const pen = this.pen;
    pen.font = `${font} system-ui, sans-serif`;
    const width = pen.measureText(text).width + 4;
    const x = clamp(point[0], width / 2, this.width - width / 2);
    const isClear = (y, boxes) =>
      boxes.every((box) => Math.abs(box.y - y) >= LABEL_HEIGHT || Math.abs(box.x - x) >= (box.width + width) / 2);
    const isFree = (y) => y > LABEL_HEIGHT / 2 && y < this.height - LABEL_HEIGHT / 2 && isClear(y, this.taken);
    const free = rises.map((rise) => point[1] - rise).filter(isFree);
    const y = free.find((height) => isClear(height, spared)) ?? free[0];
    if (y === undefined) {
      return;
    }
    this.taken.push({ x, y, width });
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineWidth: 3.5 });
    Object.assign(pen, { strokeStyle: "white", fillStyle: colour });
    if (this.isCrowded) {
      pen.fillStyle = "rgb(255 255 255 / 85%)";
      pen.fillRect(x - width / 2, y - LABEL_HEIGHT / 2, width, LABEL_HEIGHT);
      pen.fillStyle = colour;
    }
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

// Those with no colour come first, so that they lie under the others.
function byColour(items, colourOfItem) {
  const groups = new Map([[undefined, []]]);
  for (const item of items) {
    const colour = colourOfItem(item);
    if (!groups.has(colour)) {
      groups.set(colour, []);
    }
    groups.get(colour).push(item);
  }
  return groups;
}

function symbolText(network, symbol) {
  return `${symbol.at.map((node) => network.names[node]).join("-")}: ${symbol.label}`;
}
