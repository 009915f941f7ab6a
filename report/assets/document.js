// Draws each chart from the JSON inside it, and redraws them at the paper's width for printing.
const PAPER_WIDTH = 1000;
const charts = [...document.querySelectorAll(".tw-chart")];

for (const chart of charts) {
  const figure = JSON.parse(chart.firstElementChild.textContent);
  Plotly.newPlot(chart, figure.data, figure.layout, CHART_CONFIG);
}
const setWidth = (width) => charts.forEach((chart) => Plotly.relayout(chart, { width }));
addEventListener("beforeprint", () => setWidth(PAPER_WIDTH));
addEventListener("afterprint", () => setWidth(null));
