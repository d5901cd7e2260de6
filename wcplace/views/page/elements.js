// Builds elements. Names go in as text nodes, and are never parsed as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") element.style.cssText = value;
    else element.setAttribute(name, value);
  }
  for (const child of children.flat()) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  const namespace = document.getElementById("plan-map").namespaceURI;
  return fill(document.createElementNS(namespace, tag), attributes, children);
}

// A button that selects a node, a link or a lightpath.
function pickButton(kind, number, label) {
  return html("button", { class: "plain pick", "data-pick": `${kind} ${number}` }, label);
}

function boxedButton(label, onclick, attributes = {}) {
  return html("button", { class: "boxed", onclick, ...attributes }, label);
}

function simpleTable(header, rows) {
  const row = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  const body = html(
    "tbody",
    {},
    rows.map((cells) => row("td", cells)),
  );
  return html(
    "div",
    { class: "table" },
    html("table", {}, html("thead", {}, row("th", header)), body),
  );
}
