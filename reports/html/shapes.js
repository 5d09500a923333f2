// The symbols on a network, and distances on the screen.
"use strict";

// Each shape's corners, as their distances from its middle at even angles, and the angle of the first from the top.
const SHAPES = {
  star: { reaches: Array(5).fill([1.35, 0.56]).flat(), turn: 0 },
  diamond: { reaches: [1.1, 1.1, 1.1, 1.1], turn: 0 },
  square: { reaches: [1.35, 1.35, 1.35, 1.35], turn: Math.PI / 4 },
  triangle: { reaches: [1.15, 1.15, 1.15], turn: Math.PI },
  peak: { reaches: [1.25, 1.25, 1.25], turn: 0 },
};

function drawShape(pen, shape, [x, y], radius, colour) {
  pen.beginPath();
  if (shape === "ring") {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: colour, lineWidth: radius > 5 ? 2 : 1 }).stroke();
  } else if (shape in SHAPES) {
    const { reaches, turn } = SHAPES[shape];
    reaches.forEach((reach, corner) => {
      const angle = turn + (2 * Math.PI * corner) / reaches.length;
      pen.lineTo(x + radius * reach * Math.sin(angle), y - radius * reach * Math.cos(angle));
    });
    pen.closePath();
    Object.assign(pen, { strokeStyle: "white", lineWidth: 2.5 }).stroke();
    Object.assign(pen, { fillStyle: colour }).fill();
  } else {
    const turn = shape === "cross" ? Math.PI / 4 : 0;
    for (const angle of [turn, turn + Math.PI / 2]) {
      const [across, up] = [0.8 * radius * Math.cos(angle), 0.8 * radius * Math.sin(angle)];
      pen.moveTo(x - across, y - up);
      pen.lineTo(x + across, y + up);
    }
    Object.assign(pen, { strokeStyle: "white", lineWidth: 7 }).stroke();
    Object.assign(pen, { strokeStyle: colour, lineWidth: 3.5 }).stroke();
  }
}

function indexOfLeast(items, measure) {
  const least = { index: -1, value: Infinity };
  items.forEach((item, index) => {
    const value = measure(item);
    if (value < least.value) {
      Object.assign(least, { index, value });
    }
  });
  return least;
}

function distance([x, y], [otherX, otherY]) {
  return Math.hypot(x - otherX, y - otherY);
}

function distanceToSegment([x, y], [startX, startY], [endX, endY]) {
  const [across, down] = [endX - startX, endY - startY];
  const share = clamp(((x - startX) * across + (y - startY) * down) / (across ** 2 + down ** 2 || 1), 0, 1);
  return distance([x, y], [startX + share * across, startY + share * down]);
}
