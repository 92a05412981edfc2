// Components and their connections. A sub-assembly is one node until it is opened, here or in the tree.
import { lineage } from "./assembly.js";

const MOST_NODES = 400;
const MOST_LABELS = 100;
const LETTER_PIXELS = 6.5;
const MARGINS = { left: 70, right: 70, top: 70, bottom: 90 };
const GROUP_COLOURS = ["#2459a8", "#0e8074", "#8a4fb0", "#a8701a", "#5c7d1e", "#b0457c", "#4f6478", "#2b8fc4"];

export default {
  props: { assembly: Object, open: Set, offenders: Set, selected: Object },
  emits: ["select", "toggle"],
  template: `
    <div class="graph">
      <div ref="chart" class="chart" />
      <div v-if="nodes.length > ${MOST_NODES}" class="notice">
        {{ nodes.length }} components are too many to draw. Close some sub-assemblies in the tree.
      </div>
      <div class="legend">
        <button v-for="node in opened" class="button small" @click="$emit('toggle', node)">Close {{ node.name }}</button>
        <span class="soft">Click a square to open it. Orange connections can move.</span>
      </div>
    </div>`,
  computed: {
    /** Fasteners would be most of the nodes, and say no more than the connections that brought them. */
    nodes() {
      const shown = (node) => (node.isFastener ? [] : this.open.has(node.id) ? node.children.flatMap(shown) : [node]);
      return this.assembly.root.children.flatMap(shown);
    },
    opened() {
      const isInSight = (node) => lineage(node).every((above) => !above.parent || this.open.has(above.id));
      return this.assembly.nodes.filter((node) => node.parent && !node.isFastener && !node.part && isInSight(node));
    },
    links() {
      const owners = new Map(this.nodes.flatMap((node) => node.members.map((index) => [index, node.id])));
      const links = new Map();
      for (const { instances, pair, agent } of this.assembly.associations) {
        const [source, target] = instances.map((index) => owners.get(index)).sort();
        if (agent || source === target) continue;
        const key = `${source} ${target}`;
        if (!links.has(key)) links.set(key, { source: `${source}`, target: `${target}`, pairs: new Set() });
        links.get(key).pairs.add(pair);
      }
      return [...links.values()];
    },
  },
  watch: { nodes: "draw", selected: "mark" },
  async mounted() {
    const { echarts } = await import("nicegui-echart");
    if (!this.$refs.chart) return;
    this.chart = echarts.init(this.$refs.chart, null, { renderer: "svg" });
    this.chart.on("click", { dataType: "node" }, ({ dataIndex }) => {
      const node = this.nodes[dataIndex];
      this.$emit("select", node);
      if (!node.part) this.$emit("toggle", node);
    });
    this.watcher = new ResizeObserver(() => this.$el.clientWidth && this.chart.resize());
    this.watcher.observe(this.$el);
    this.draw();
  },
  beforeUnmount() {
    this.watcher?.disconnect();
    this.chart?.dispose();
  },
  methods: {
    draw() {
      this.chart?.clear();
      if (!this.chart || this.nodes.length > MOST_NODES) return;
      const [data, links] = [this.nodes.map(this.drawnNode), this.links.map(drawnLink)];
      const series = {
        type: "graph",
        ...MARGINS,
        roam: true,
        roamTrigger: "global",
        selectedMode: "single",
        select: { itemStyle: { borderColor: "#1c2430", borderWidth: 3 }, label: { show: true } },
        emphasis: { focus: "adjacency", label: { show: true }, edgeLabel: { show: true } },
        // Functions, because ECharts would read a string as a template.
        label: { position: "bottom", color: "#1c2430", fontFamily: "Roboto", formatter: ({ data }) => data.caption },
        edgeLabel: { fontSize: 11, formatter: ({ data }) => data.caption },
        data: this.placed(data, links),
        links,
      };
      this.chart.setOption({ animation: false, series: [series] }, { notMerge: true });
      this.mark();
    },
    /** ECharts' force layout spills over the edges, so it is run once for its positions, which are then scaled to fit. */
    placed(data, links) {
      const force = { initLayout: "circular", layoutAnimation: false, edgeLength: 70, repulsion: 420, gravity: 0.12 };
      this.chart.setOption({ animation: false, series: [{ type: "graph", layout: "force", force, data, links }] });
      const laidOut = this.chart.getModel().getSeriesByIndex(0).getData();
      const room = [
        this.$el.clientWidth - MARGINS.left - MARGINS.right,
        this.$el.clientHeight - MARGINS.top - MARGINS.bottom,
      ];
      const [xs, ys] = room.map((size, axis) =>
        stretched(
          data.map((_, index) => laidOut.getItemLayout(index)[axis]),
          size,
        ),
      );
      return spaced(
        data.map((node, index) => ({ ...node, x: xs[index], y: ys[index] })),
        room,
      );
    },
    drawnNode(node) {
      const isOffender = node.members.some((index) => this.offenders.has(index));
      const group = GROUP_COLOURS[(this.opened.indexOf(node.parent) + 1) % GROUP_COLOURS.length];
      return {
        id: `${node.id}`,
        caption: node.name,
        symbol: node.part ? "circle" : "roundRect",
        symbolSize: node.part ? 12 : 18 + 3 * Math.log(node.members.length + 1),
        itemStyle: { color: isOffender ? "#e03131" : group },
        label: { show: !node.part || this.nodes.length <= MOST_LABELS, fontWeight: node.part ? 400 : 500 },
      };
    },
    mark() {
      const dataIndex = this.nodes.indexOf(this.selected);
      if (dataIndex >= 0) this.chart?.dispatchAction({ type: "select", dataType: "node", seriesIndex: 0, dataIndex });
    },
  },
};

function drawnLink({ source, target, pairs }) {
  const moves = !pairs.has("rigid") && [...pairs].some((pair) => pair !== "contact");
  const lineStyle = { color: moves ? "#e8830c" : "#98a3b1", width: moves ? 2.5 : 1.5, opacity: 1 };
  return { source, target, caption: [...pairs].join(", "), lineStyle, label: { show: moves } };
}

function stretched(values, size) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return values.map((value) => ((value - least) / (most - least || 1)) * size);
}

/** Nudges apart the nodes whose symbols or captions would overlap, along whichever axis is the shorter way. */
function spaced(nodes, [width, height]) {
  const labelled = nodes.filter((node) => node.label.show);
  for (let pass = 0; pass < 60; pass++) {
    labelled.forEach((first, number) => {
      for (const second of labelled.slice(number + 1)) {
        const x =
          (LETTER_PIXELS * (first.caption.length + second.caption.length)) / 2 + 6 - Math.abs(first.x - second.x);
        const y = (first.symbolSize + second.symbolSize) / 2 + 20 - Math.abs(first.y - second.y);
        if (x <= 0 || y <= 0) continue;
        const axis = x < y ? "x" : "y";
        const push = (Math.min(x, y) / 2) * (first[axis] < second[axis] ? -1 : 1);
        first[axis] += push;
        second[axis] -= push;
      }
      first.x = Math.min(Math.max(first.x, 0), width);
      first.y = Math.min(Math.max(first.y, 0), height);
    });
  }
  return nodes;
}
