// Draws what agenda/maps.py describes. Markers that would overlap become one, with a count.
"use strict";
(() => {
  const ITALY = [[36.6, 6.6], [47.1, 18.5]];
  const CELL_PX = 56;
  const STREET_ZOOM = 16;
  const drawing = JSON.parse(document.getElementById("drawing").textContent);
  const map = L.map("map", { scrollWheelZoom: false, maxZoom: 18, zoomControl: false });
  const markers = L.layerGroup().addTo(map);

  // Users' text goes in as text, never as HTML.
  function popup(entries) {
    const box = document.createElement("div");
    for (const { name, note, url } of entries) {
      const title = Object.assign(document.createElement(url ? "a" : "b"), { textContent: name, href: url });
      box.appendChild(document.createElement("p")).append(title, document.createElement("br"), note ?? "");
    }
    return box;
  }

  function groups() {
    const found = [];
    for (const { at, entries } of drawing.markers) {
      const pixel = map.project(at);
      const close = found.find((group) => group.pixel.distanceTo(pixel) < CELL_PX * 0.7);
      if (close) {
        close.points.push(at);
        close.entries.push(...entries);
      } else found.push({ pixel, points: [at], entries: [...entries] });
    }
    return found;
  }

  function draw() {
    markers.clearLayers();
    for (const { points, entries } of groups()) {
      const size = entries.length > 1 ? 32 : 24;
      const icon = L.divIcon({ className: "marker", iconSize: [size, size], html: entries.length > 1 ? String(entries.length) : "" });
      const marker = L.marker(points[0], { icon, title: entries[0].name }).addTo(markers);
      if (points.length > 1 && entries.length > 4 && map.getZoom() < STREET_ZOOM) {
        marker.on("click keypress", () => map.fitBounds(points, { padding: [40, 40] }));
      } else marker.bindPopup(() => popup(entries), { maxHeight: 240, maxWidth: 260 });
    }
  }

  const bounds = L.latLngBounds(drawing.markers.map(({ at }) => at));
  const lines = drawing.lines.map((line) => L.geoJSON(line, { style: { color: "#b23c1e", weight: 4 }, interactive: false }));
  for (const line of lines) bounds.extend(line.getBounds());
  map.fitBounds(bounds.isValid() ? bounds : ITALY, { padding: [32, 32], maxZoom: STREET_ZOOM });
  for (const line of lines) line.addTo(map);
  map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
  L.control.zoom(drawing.zoom).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  if (drawing.tiles) L.tileLayer(drawing.tiles, { attribution: drawing.attribution }).addTo(map);
  map.on("zoomend", draw);
  draw();
})();
