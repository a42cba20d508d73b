/** Narrows the table of estimates to the names that hold what is typed. */
const FILTER = `
const filter = document.querySelector("#filter");
if (filter) {
  const rows = [...document.querySelectorAll("#estimates tbody tr")];
  filter.hidden = false;
  filter.addEventListener("input", () => {
    const wanted = filter.value.trim().toLowerCase();
    for (const row of rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
  });
}`;

/**
 * Gives each figure a button that saves it as a file of its own. The figures' styles are attributes already; the file
 * gains what the page gave them: a white ground, the heading, and the colour keys of the caption.
 */
const SAVE = String.raw`
function standalone(figure) {
  const plot = figure.querySelector("svg");
  const make = (parent, tag, attributes, text = "") => {
    const element = document.createElementNS(plot.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    parent?.append(element);
    return element;
  };
  const title = figure.querySelector("h3").textContent;
  const keys = [...figure.querySelectorAll(".key")];
  const width = plot.viewBox.baseVal.width + 16;
  const height = plot.viewBox.baseVal.height + 36 + 16 * keys.length;
  const file = make(null, "svg", { width, height, viewBox: [0, 0, width, height].join(" "), "font-family": "Helvetica, Arial, sans-serif", "font-size": 11, color: getComputedStyle(plot).color, fill: "currentColor" });
  make(file, "title", {}, title);
  make(file, "desc", {}, figure.querySelector("figcaption")?.textContent);
  make(file, "rect", { width, height, fill: "#fff" });
  const letters = [...title];
  const most = Math.floor(width / 9);
  make(file, "text", { x: 8, y: 18, "font-size": 13, "font-weight": "bold" }, letters.slice(0, most).join("") + (letters.length > most ? "…" : ""));
  const body = make(file, "g", { transform: "translate(8 28)", "text-anchor": plot.getAttribute("text-anchor") ?? "start" });
  body.append(...plot.cloneNode(true).childNodes);
  keys.forEach((key, row) => {
    const y = height - 16 * (keys.length - row) + 6;
    make(file, "rect", { x: 8, y: y - 5, width: 14, height: 3, fill: key.style.getPropertyValue("--colour") });
    make(file, "text", { x: 26, y }, key.textContent);
  });
  // XML has no way to write these characters, which a name may hold.
  const text = new XMLSerializer().serializeToString(file).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, " ");
  return { title, text };
}
for (const button of document.querySelectorAll("button.save")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const { title, text } = standalone(button.closest("figure"));
    const link = document.createElement("a");
    const name = title.match(/[\p{L}\p{N}_]+/gu)?.join("-").slice(0, 60) ?? "figure";
    link.download = button.closest("section").id + "-" + name + ".svg";
    link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    link.click();
  });
}`;

/** The page's only script. Without it the page is whole, and the filter and the buttons stay hidden. */
export const SCRIPT = FILTER + SAVE;
