// Brings the tables, the charts and the network to life.
"use strict";

const reportData = JSON.parse(document.getElementById("report-data").textContent);

function start(kind, make) {
  const containers = [...document.querySelectorAll(`[data-${kind}]`)];
  return containers.map((container) => make(container, reportData[kind][container.dataset[kind]]));
}

const report = {
  tables: start("tables", (container, table) => new DataTable(container, table, reportData.firstRows)),
  charts: start("charts", (container, figure) => new LazyChart(container, figure)),
  networks: start("networks", (container, network) => new NetworkView(container, network)),
};
