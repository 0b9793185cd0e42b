// Draws each chart from the JSON beside it: one at a time, those on screen first.
// A chart with many marks waits until the reader comes near it.
(() => {
  const NARROW_PX = 520;
  const PRINTED_PX = 680;
  const MOST_MARKS_UNSEEN = 2000;
  const AXIS = {
    automargin: true,
    fixedrange: true,
    zeroline: false,
    gridcolor: "#e8ecf0",
    separatethousands: true,
    exponentformat: "B",
    ticklabelstandoff: 4,
    title: { standoff: 10, font: { size: 12, color: "#566472" } },
  };
  const LAYOUT = {
    height: 360,
    margin: { l: 8, r: 20, t: 12, b: 8 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2733" },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
    hoverlabel: { align: "left", bgcolor: "white", font: { color: "#1c2733" } },
    hovermode: "closest",
    showlegend: false,
    dragmode: false,
    xaxis: AXIS,
    yaxis: AXIS,
  };
  // plotly would otherwise offer a button that uploads the chart.
  const CONFIG = {
    displaylogo: false,
    showSendToCloud: false,
    showTips: false,
    modeBarButtons: [["zoomIn2d", "zoomOut2d", "pan2d", "resetScale2d"]],
  };

  const isObject = (value) => value?.constructor === Object;

  function merged(under, over) {
    if (!isObject(under) || !isObject(over)) return over === undefined ? under : over;
    const keys = Object.keys({ ...under, ...over });
    return Object.fromEntries(keys.map((key) => [key, merged(under[key], over[key])]));
  }

  // plotly reads tags, entities and %{fields} in any text. Escaping every string here means that
  // no chart can forget to. Hover templates are ours alone, and never hold a user's text.
  function escaped(value, key) {
    if (Array.isArray(value)) return value.map((item) => escaped(item, key));
    if (isObject(value)) {
      return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, escaped(v, k)]));
    }
    if (typeof value !== "string" || key === "hovertemplate") return value;
    return value.replace(/[&<>]|%(?=\{)/g, (c) => `&#${c.charCodeAt(0)};`).replaceAll("\n", "<br>");
  }

  function shortened(label, most) {
    if (label.length <= most) return label;
    const half = Math.floor(most / 2);
    return `${label.slice(0, half - 1)}…${label.slice(-half)}`;
  }

  async function unpacked(figure) {
    const payload = JSON.parse(figure.querySelector("script").textContent);
    if (typeof payload !== "string") return payload;
    const binary = atob(payload);
    const bytes = new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(stream).json();
  }

  function draw(figure, chart, width) {
    const view = chart.views[figure.querySelector("select")?.selectedIndex ?? 0];
    const layout = [LAYOUT, chart.layout, view.layout, { width }].reduce(merged);
    const { ticktext } = layout.yaxis;
    if (ticktext) {
      const most = width < NARROW_PX ? 20 : 48;
      layout.yaxis = { ...layout.yaxis, ticktext: ticktext.map((text) => shortened(text, most)) };
    }
    const traces = escaped(view.traces);
    if (layout.yaxis.scaleanchor && width < NARROW_PX) {
      // A map is only as tall as it is wide, and has no room for names.
      layout.height = Math.min(layout.height, width + 100);
      for (const trace of traces) trace.mode = trace.mode.replace("+text", "");
    }
    const zoom = figure.querySelector("button.on")?.dataset;
    if (zoom) layout.xaxis = { ...layout.xaxis, range: [zoom.start, zoom.end] };
    // A finger on a chart should scroll the page.
    const canZoom = !layout.xaxis.fixedrange;
    if (canZoom && matchMedia("(pointer: fine)").matches) layout.dragmode = "zoom";
    const config = { ...CONFIG, displayModeBar: canZoom && "hover" };
    const plot = figure.querySelector(".plot");
    plot.style.minHeight = "";
    return Plotly.react(plot, traces, escaped(layout), config);
  }

  function whenNear(figure, action) {
    const look = (entries, observer) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      action();
    };
    new IntersectionObserver(look, { rootMargin: "300px" }).observe(figure);
  }

  async function start(figure) {
    const chart = await unpacked(figure);
    const plot = figure.querySelector(".plot");
    const redraw = () => draw(figure, chart, plot.clientWidth);
    const picker = figure.querySelector("select");
    picker?.append(...chart.views.map((view) => new Option(view.label)));
    picker?.addEventListener("change", redraw);
    const zooms = figure.querySelectorAll("button");
    for (const button of zooms) {
      button.addEventListener("click", () => {
        for (const other of zooms) other.classList.toggle("on", other === button);
        redraw();
      });
    }
    zooms[0]?.classList.add("on");
    const marks = chart.views[0].traces.reduce((sum, trace) => sum + trace.x.length, 0);
    if (marks > MOST_MARKS_UNSEEN) whenNear(figure, redraw);
    else await redraw();
    new ResizeObserver(() => {
      const isStale = plot.layout && plot.clientWidth && plot.clientWidth !== plot.layout.width;
      if (isStale) requestAnimationFrame(redraw);
    }).observe(figure);
    addEventListener("beforeprint", () => draw(figure, chart, PRINTED_PX));
    addEventListener("afterprint", redraw);
  }

  async function drawAll() {
    const waiting = [...document.querySelectorAll(".chart")];
    while (waiting.length) {
      const next = waiting.findIndex((figure) => figure.getBoundingClientRect().bottom > 0);
      const [figure] = waiting.splice(Math.max(next, 0), 1);
      await start(figure).catch((error) => {
        figure.querySelector(".plot").textContent = `This chart could not be drawn: ${error}`;
        console.error(error);
      });
      await new Promise((resume) => setTimeout(resume));
    }
    document.body.classList.add("drawn");
  }

  // After the other scripts, which settle the page's layout.
  addEventListener("DOMContentLoaded", drawAll);
})();
