// Components and their connections. A sub-assembly is one node until it is opened, here or in the tree.
import { lineage } from "./assembly.js";

const MOST_NODES = 400;
const MOST_LABELS = 90;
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
        <span class="soft">Click a square to open it. Orange connections move.</span>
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
      const spacing = 0.5 * Math.sqrt((this.$el.clientWidth * this.$el.clientHeight) / (this.nodes.length + 6));
      const series = {
        type: "graph",
        layout: "force",
        force: { initLayout: "circular", layoutAnimation: false, edgeLength: spacing, repulsion: spacing ** 2 / 12, gravity: 0.08 },
        roam: true,
        roamTrigger: "global",
        selectedMode: "single",
        select: { itemStyle: { borderColor: "#1c2430", borderWidth: 3 }, label: { show: true } },
        emphasis: { focus: "adjacency", label: { show: true }, edgeLabel: { show: true } },
        // Functions, because ECharts would read a string as a template.
        label: { position: "bottom", color: "#1c2430", fontFamily: "Roboto", formatter: ({ data }) => data.caption },
        edgeLabel: { fontSize: 11, formatter: ({ data }) => data.caption },
        data: this.nodes.map(this.drawnNode),
        links: this.links.map(drawnLink),
      };
      this.chart.setOption({ animation: false, series: [series] });
      this.mark();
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
