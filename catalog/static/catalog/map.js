// Maps: one that picks a point for the latitude and longitude beside it, and one that draws a track.
"use strict";
(() => {
  const ITALY = [[36.6, 6.6], [47.1, 18.5]];
  const STREET_ZOOM = 16;
  const TOWN_ZOOM = 14;
  const LAST_POINT = "lastMapPoint";

  function pickPoint(map, box) {
    const [lat, lon] = ["y_coord", "x_coord"].map(
      (name) => box.closest("form").elements[box.dataset.name.replace(/map$/, name)],
    );
    const marker = L.marker([0, 0], { draggable: true, keyboard: false });
    const follow = () => {
      const point = [lat.valueAsNumber, lon.valueAsNumber];
      if (!(Math.abs(point[0]) <= 90 && Math.abs(point[1]) <= 180)) return marker.remove();
      marker.setLatLng(point).addTo(map);
      map.setView(point, STREET_ZOOM);
    };
    const take = (point) => {
      marker.setLatLng(point).addTo(map);
      lat.value = point.lat.toFixed(6);
      lon.value = point.wrap().lng.toFixed(6);
      lat.dispatchEvent(new Event("input"));
      localStorage.setItem(LAST_POINT, `[${lat.value}, ${lon.value}]`);
    };
    map.on("click", (event) => take(event.latlng));
    marker.on("dragend", () => take(marker.getLatLng()));
    for (const input of [lat, lon]) input.addEventListener("change", follow);
    // A Pro Loco's places are close together, so with no town the map opens on the last one.
    const last = JSON.parse(localStorage.getItem(LAST_POINT));
    if (last && !box.dataset.town) map.setView(last, TOWN_ZOOM, { animate: false });
    follow();
  }

  function start(box) {
    const track = box.querySelector("script");
    const map = L.map(box, { scrollWheelZoom: false, maxZoom: 19, zoomControl: false });
    if (box.dataset.town) map.setView(JSON.parse(box.dataset.town), TOWN_ZOOM);
    else map.fitBounds(ITALY);
    map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
    L.control.zoom({ zoomInTitle: box.dataset.zoomIn, zoomOutTitle: box.dataset.zoomOut }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    if (box.dataset.tiles) {
      L.tileLayer(box.dataset.tiles, { attribution: box.dataset.attribution, maxZoom: 19 }).addTo(map);
    }
    const geometry = track && JSON.parse(track.textContent);
    if (geometry) map.fitBounds(L.geoJSON(geometry).addTo(map).getBounds(), { animate: false });
    if (!track) pickPoint(map, box);
    return map;
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const box of document.querySelectorAll(".office-map")) {
      let map; // In a folded section it has no size, and waits to be shown.
      new ResizeObserver(() => {
        if (box.offsetWidth) (map ??= start(box)).invalidateSize();
      }).observe(box);
      box.closest("form").addEventListener("town", ({ detail }) => {
        box.dataset.town = JSON.stringify(detail.point);
        if (!box.querySelector(".leaflet-marker-icon")) map?.setView(detail.point, TOWN_ZOOM, { animate: false });
      });
    }
  });
})();
