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
  contents.open = true;
});

// On a narrow screen the contents drop from a bar that stays at the top, and shut once the reader has chosen.
const contents = document.querySelector("#contents");
const roomy = matchMedia("(min-width: 1150px)");
const settleContents = () => (contents.open = roomy.matches);
roomy.addEventListener("change", settleContents);
window.addEventListener("afterprint", settleContents);
contents.querySelector("ul").addEventListener("click", settleContents);

// The code comes and goes around the reader, so hold what is being read where it is. That is the first block that starts
// on the screen or fills its top third. A reader who has not scrolled since the last switch gets the earlier view back.
const hideCode = document.querySelector("#hide-code");
let last;
function readersPlace() {
  const place = [...document.querySelectorAll("main > :not(.code, .source, pre, a)")].find((block) => {
    const {top, bottom, height} = block.getBoundingClientRect();
    return height > 0 && (top > -1 || bottom > innerHeight / 3);
  });
  return {place, top: place?.getBoundingClientRect().top};
}
hideCode.addEventListener("change", () => {
  hideCode.checked = !hideCode.checked;
  const unmoved = last && Math.abs(last.place.getBoundingClientRect().top - last.now) < 2;
  const {place, top} = unmoved ? last : readersPlace();
  hideCode.checked = !hideCode.checked;
  if (!place) return;
  const target = hideCode.checked && top > innerHeight ? innerHeight / 3 : top;  // from the middle of a long listing
  window.scrollBy(0, place.getBoundingClientRect().top - target);
  last = {place, top, now: place.getBoundingClientRect().top};
});

// A figure that was shrunk to fit opens at full size on a tap, with the point that was tapped still under the finger.
const shrinking = new ResizeObserver((entries) =>
  entries.forEach(({target}) => requestAnimationFrame(() =>
    target.classList.toggle("shrunk", target.querySelector("svg")?.getAttribute("width") > 1.15 * target.clientWidth))),
);
charts.forEach((chart) => {
  shrinking.observe(chart);
  chart.addEventListener("click", ({target, clientX, clientY}) => {
    const picture = target.closest(".shrunk svg");
    if (!picture) return;
    const before = picture.getBoundingClientRect();
    chart.classList.toggle("full-size");
    const after = picture.getBoundingClientRect();
    const growth = after.width / before.width;
    chart.scrollBy(after.left + (clientX - before.left) * growth - clientX, 0);
    window.scrollBy(0, after.top + (clientY - before.top) * growth - clientY);
  });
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
