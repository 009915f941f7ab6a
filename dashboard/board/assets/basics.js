// Small tools that the other files share.

export const NONE = -1;

export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export const counted = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// The first index below `length` at which `holds` is true, given that it stays true from there on.
export function firstIndex(length, holds) {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

// Children that are strings become text nodes, so users' names are never read as HTML.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const button = (properties, ...children) =>
  element("button", { type: "button", ...properties }, ...children);
