// What is selected: the rule that made it, its part and its connections.
const MOST_CONNECTIONS = 40;

export default {
  props: { assembly: Object, node: Object },
  emits: ["select"],
  template: `
    <section class="details" aria-label="Selection">
      <h3>{{ node.name }}</h3>
      <div v-if="node.path !== node.name" class="soft">{{ node.path }}</div>
      <div>{{ node.part ? node.part.description : node.members.length + " parts" }}</div>
      <slot />
      <template v-if="node.origin">
        <h2>Made by the rule</h2>
        <blockquote>{{ node.origin.rule }}<div class="soft">{{ node.origin.file }}:{{ node.origin.line }}</div></blockquote>
      </template>
      <template v-if="node.part">
        <h2>Part</h2>
        <div class="number">{{ node.part.number }}</div>
        <dl class="pairs"><template v-for="[name, value] in facts"><dt>{{ name }}</dt><dd>{{ value }}</dd></template></dl>
      </template>
      <template v-if="connections.length">
        <h2>Connections</h2>
        <button v-for="{ link, other } in connections.slice(0, ${MOST_CONNECTIONS})" class="connection"
          :title="link.origin?.rule" @click="$emit('select', other)">
          <span>{{ other.name }}</span><span class="soft">{{ [link.pair, link.fasten].filter(Boolean).join(", ") }}</span>
        </button>
        <div v-if="connections.length > ${MOST_CONNECTIONS}" class="soft">
          and {{ connections.length - ${MOST_CONNECTIONS} }} more
        </div>
      </template>
    </section>`,
  computed: {
    facts() {
      const { part, material, attributes } = this.node.part;
      const given = Object.entries({ family: part, material, ...attributes });
      return given.map(([name, value]) => [name.replaceAll("_", " "), spoken(value)]).filter(([, value]) => value);
    },
    connections() {
      return this.assembly.connections(this.node).filter(({ link }) => !link.agent || this.node.isFastener);
    },
  },
};

function spoken(value) {
  if (typeof value === "number") return `${Number(value.toFixed(3))}`;
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (value === null || typeof value === "string") return value;
  const items = Object.values(value);
  if (items.some((item) => typeof item === "object" && item)) return `(${items.length})`;
  return Object.entries(value)
    .map(([name, item]) => (Array.isArray(value) ? "" : `${name} `) + spoken(item))
    .join(", ");
}
