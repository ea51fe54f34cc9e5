// Replaces the static figures with charts. If that fails, the figures come back.

async function enliven() {
  Bokeh.logger.set_level("warn");
  const scene = new Scene(JSON.parse(document.getElementById("scene").textContent));
  new SidePanel(scene);
  enlivenTables(scene);
  const charts = [...document.querySelectorAll("[data-chart]")].map((section) => {
    const name = section.dataset.chart;
    return (name === "map" ? new RouteMap(scene) : new Timeline(scene, name)).show(section);
  });
  await Promise.all(charts);
  document.documentElement.classList.add("ready");
}

document.documentElement.classList.add("live");
document.addEventListener("DOMContentLoaded", () =>
  enliven().catch((error) => {
    document.documentElement.classList.remove("live");
    for (const part of document.querySelectorAll("aside, .chart")) part.remove();
    throw error;
  }),
);
