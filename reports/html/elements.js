// What the other scripts share. Text only ever reaches the page as text, so a name cannot become markup.
"use strict";

const PRINTED_WIDTH_PX = 680;

function element(tag, properties = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, onclick, title = "") {
  const made = element("button", { type: "button", onclick }, [text]);
  if (title) {
    Object.assign(made, { title, ariaLabel: title });
  }
  return made;
}

function counted(count) {
  return count.toLocaleString("en-US");
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
