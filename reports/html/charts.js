// Charts, drawn by plotly.js.
"use strict";

class LazyChart {
  // A chart is drawn only when it comes near the screen, so that a long report opens at once.
  constructor(container, figure) {
    this.container = container;
    this.figure = figure;
    this.drawn = null;
    container.style.height = `${figure.layout.height}px`;
    const observer = new IntersectionObserver(
      (entries) => {
        if (entries.some((entry) => entry.isIntersecting)) {
          observer.disconnect();
          this.draw();
        }
      },
      { rootMargin: "100px" },
    );
    observer.observe(container);
    addEventListener("beforeprint", () => {
      this.draw();
      Plotly.relayout(container, { width: PRINTED_WIDTH_PX });
    });
    addEventListener("afterprint", () => Plotly.relayout(container, { width: null, autosize: true }));
  }

  draw() {
    this.drawn ??= Plotly.newPlot(this.container, this.figure.data, this.layout(), this.settings());
    return this.drawn;
  }

  layout() {
    return {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2430" },
      margin: { l: 10, r: 10, t: 30, b: 10 },
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
      hoverlabel: { bgcolor: "white", font: { color: "#1c2430" }, namelength: -1 },
      // On a touch screen a drag scrolls the page, until the reader picks a tool.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      ...this.figure.layout,
    };
  }

  settings() {
    return {
      responsive: true,
      displaylogo: false,
      displayModeBar: true,
      modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
      toImageButtonOptions: { filename: this.figure.name, scale: 2 },
    };
  }
}
