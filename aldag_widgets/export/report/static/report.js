const accent = getComputedStyle(document.body).getPropertyValue("--aldag-accent");

// vis-network knows only straight and bowed edges. Make each follow its route, which avoids the nodes.
for (const { id, route, handle } of edges.get()) {
  const points = route.map(([x, y]) => ({ x, y }));
  const tip = points.at(-1);
  const base = { x: tip.x, y: tip.y - 8 };
  Object.assign(network.body.edges[id].edgeType, {
    _line(context) {
      context.beginPath();
      for (const { x, y } of [...points.slice(0, -1), base]) context.lineTo(x, y);
      if (network.body.edges[id].selected) {
        context.save();
        context.setLineDash([]);
        Object.assign(context, { lineWidth: 11, strokeStyle: accent }).stroke();
        context.restore();
      }
      context.stroke();
    },
    getPoint: (share) => points[share === 0.5 ? handle : Math.round(share * (points.length - 1))],
    getArrowData: () => ({ point: tip, core: base, angle: Math.PI / 2, length: 11, type: "arrow" }),
    getDistanceToEdge(_x1, _y1, _x2, _y2, x, y) {
      return Math.min(...points.slice(1).map((to, i) => this._getDistanceToLine(points[i].x, points[i].y, to.x, to.y, x, y)));
    },
  });
}

const choice = document.getElementById("choice");

function show(id) {
  choice.value = id;
  for (const section of document.querySelectorAll("section")) section.hidden = section.id !== id;
  network.setSelection({ nodes: nodes.get(id) ? [id] : [], edges: edges.get(id) ? [id] : [] }, { highlightEdges: false });
}

function fit() {
  const box = document.getElementById("mynetwork");
  const [width, height] = box.dataset.size.split(" ").map(Number);
  const scale = Math.min(1.3, box.clientWidth / (width + 16), box.clientHeight / (height + 16));
  network.moveTo({ position: { x: width / 2, y: height / 2 }, scale });
}

network.on("click", ({ pointer }) => show(network.getNodeAt(pointer.DOM) ?? network.getEdgeAt(pointer.DOM) ?? "summary"));
network.on("resize", () => requestAnimationFrame(fit));
network.once("afterDrawing", fit);
document.addEventListener("click", ({ target }) => target.dataset.show && show(target.dataset.show));
choice.addEventListener("change", () => show(choice.value));

// Paper cannot be clicked, so what is folded opens for printing.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => (details.open = true)));
