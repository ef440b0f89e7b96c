// Charts are drawn as they near the screen. Each then keeps its picture but frees its live view once it is
// far away, since dozens of live views take a gigabyte. Charts with controls stay live to keep their settings.
const charts = [...document.querySelectorAll(".chart")];
const live = new Map();

async function embed(chart) {
  const spec = JSON.parse(chart.querySelector("script").textContent);
  const holder = document.createElement("div");
  const result = await vegaEmbed(holder, spec, {mode: "vega", actions: false, renderer: "svg", logLevel: 1});
  holder.classList.add("view");
  chart.querySelector(".view").replaceWith(holder);
  chart.dataset.drawn = "true";
  return result;
}

function draw(chart) {
  if (!live.has(chart)) live.set(chart, embed(chart));
  return live.get(chart);
}

async function release(chart) {
  const result = await live.get(chart);
  if (!result || chart.querySelector(".vega-bind") || !live.delete(chart)) return;
  const view = chart.querySelector(".view");
  view.replaceWith(view.cloneNode(true));
  result.finalize();
}

const nearby = new IntersectionObserver(
  (entries) => entries.forEach((entry) => (entry.isIntersecting ? draw : release)(entry.target)),
  {rootMargin: "1200px"},
);
charts.forEach((chart) => nearby.observe(chart));

async function save(button) {
  const figure = button.closest("figure");
  const {view} = await draw(figure.querySelector(".chart"));
  const kind = button.dataset.save;
  const link = document.createElement("a");
  link.href = await view.toImageURL(kind, kind === "png" ? 3 : 1);
  link.download = `${figure.id || "figure"}.${kind}`;
  link.click();
}
document.querySelectorAll("[data-save]").forEach((button) => button.addEventListener("click", () => save(button)));

window.addEventListener("beforeprint", () => {
  charts.filter((chart) => !chart.dataset.drawn).forEach(draw);
  document.querySelector("#contents").open = true;
});
document.querySelector("#contents").open = matchMedia("(min-width: 1150px)").matches;

// Hiding the code shortens the page, so hold the first text or figure on the screen where it is.
const hideCode = document.querySelector("#hide-code");
hideCode.addEventListener("change", () => {
  const staying = [...document.querySelectorAll("main > :is(p, h2, h3, ul, figure, div.math)")];
  hideCode.checked = !hideCode.checked;
  const place = staying.find((element) => element.getBoundingClientRect().bottom > 0);
  const before = place?.getBoundingClientRect().top;
  hideCode.checked = !hideCode.checked;
  if (place) window.scrollBy(0, place.getBoundingClientRect().top - before);
});

const wide = new ResizeObserver((entries) =>
  entries.forEach(({target}) => requestAnimationFrame(() =>
    target.classList.toggle("too-wide", target.scrollWidth > target.clientWidth + 2))),
);
document.querySelectorAll(".scroll, div.math, pre").forEach((element) => wide.observe(element));

// One pass in the background, so that the page's height settles and links to sections land where they should.
for (const chart of charts) {
  await new Promise((resume) => setTimeout(resume, 30));
  if (chart.dataset.drawn) continue;
  if (!(await draw(chart).catch(console.error))) continue;
  if (Math.abs(chart.getBoundingClientRect().top) > 3000) await release(chart);
}
