// Building the page. Text only ever enters it as text nodes, so the user's can never be markup.

const byId = (id) => document.getElementById(id);

/** Make an element from "tag.class.class". `style` may hold custom properties. */
function element(selector, { style = {}, ...properties } = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = Object.assign(document.createElement(tag), properties);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(style)) node.style.setProperty(name, value);
  node.append(...children.filter((child) => child != null && child !== false));
  return node;
}

const swatch = (category) => element("span.swatch", { style: { "--color": category.color } });

const heading = (text, ...extras) =>
  element("div.heading", {}, element("h3", { title: text }, text), ...extras);

const linkButton = (text, onclick) => element("button.link", { onclick }, text);
