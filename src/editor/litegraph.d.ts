declare module 'litegraph.js/build/litegraph.core.js' {
  export { LGraph, LGraphCanvas, LGraphNode, LiteGraph } from 'litegraph.js';
}
