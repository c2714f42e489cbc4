import type { ComponentChildren, JSX, TargetedPointerEvent } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { download, downloadCsv } from "../download";
import { library } from "../engine/library";
import type { ChartDrawing, ChartSpec } from "../engine/types";
import { display, front } from "../state/display";
import { DataTable } from "./DataTable";
import { Menu, MenuItem } from "./Popover";
import { chartRows, describeSpot } from "./chartData";

const FILE_WIDTH = 720;
/** While presenting, a plot at least this wide is enlarged like the page's type. */
const LEAST_ENLARGED_WIDTH = 500;
/** The least height of the plot in front. */
const FRONT_HEIGHT = 220;

const MOVES = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity };

/** What each chart on the screen shows, for the report. */
export const shownCharts = new WeakMap<Element, { spec: ChartSpec; height: number }>();

/** A chart as SVG that stands alone. */
export function standaloneSvg(spec: ChartSpec, height: number): string {
  return library.draw_chart(spec, FILE_WIDTH, height, false).svg;
}

interface ChartProps {
  /** It is drawn again whenever this is a new object, so memoize a large one. */
  spec: ChartSpec;
  /** In pixels. The width follows the container's. */
  height?: number;
  /** Gets the x of the nearest point, while the pointer is pressed. */
  onDrag?: (x: number) => void;
  /** Controls, beside the title. */
  children?: ComponentChildren;
}

/** A titled chart with values on hover or by arrow keys, a table of its data, and downloads. */
export function Chart({ spec, height = 280, onDrag, children }: ChartProps): JSX.Element {
  const [tabled, setTabled] = useState(false);
  const [header = [], ...rows] = tabled ? chartRows(spec) : [];
  const saveSvg = (): void => download(spec.title, "svg", standaloneSvg(spec, height));
  const isFront = display.value !== undefined && front.value.plot === spec.title;
  return (
    <figure
      class={isFront ? "chart front" : "chart"}
      aria-label={spec.title}
      ref={(figure) => {
        if (figure) shownCharts.set(figure, { spec, height });
      }}
    >
      <div class="chart-head">
        <span class="chart-title">{spec.title}</span>
        {children}
        <span class="chart-actions no-print">
          <Menu kind="quiet" small icon="more" label={`More for ${spec.title}`}>
            <MenuItem onSelect={() => setTabled(!tabled)}>{tabled ? "Hide" : "Show"} the table</MenuItem>
            <MenuItem onSelect={saveSvg}>Download as SVG</MenuItem>
            <MenuItem onSelect={() => downloadCsv(spec.title, chartRows(spec))}>Download as CSV</MenuItem>
          </Menu>
        </span>
      </div>
      <Plot spec={spec} onDrag={onDrag} height={isFront ? Math.max(height, FRONT_HEIGHT) : height} />
      {tabled && <DataTable label={`${spec.title}: data`} columns={header} rows={rows} />}
    </figure>
  );
}

/** The width of an element, as it changes. */
export function useWidth(): [{ current: HTMLDivElement | null }, number] {
  const ref = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    setWidth(element.clientWidth);
    const observer = new ResizeObserver(() => requestAnimationFrame(() => setWidth(element.clientWidth)));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [ref, width];
}

const typeScale = (): number => parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;

/** Draws at `1 / scale` of the size, and the style sheet stretches the picture. */
function draw(spec: ChartSpec, width: number, height: number, scale: number): ChartDrawing {
  if (width === 0) return { svg: "", spots: [] };
  const { svg, spots } = library.draw_chart(spec, width / scale, height / scale, true);
  return { svg, spots: spots.map((spot) => ({ ...spot, left: spot.left * scale, top: spot.top * scale })) };
}

function Plot({ spec, height: plainHeight, onDrag }: ChartProps & { height: number }): JSX.Element {
  const [ref, width] = useWidth();
  const scale = display.value === "present" && width >= LEAST_ENLARGED_WIDTH ? typeScale() : 1;
  const height = plainHeight * scale;
  const [active, setActive] = useState<number>();
  const { svg, spots } = useMemo(() => draw(spec, width, height, scale), [spec, width, height, scale]);
  const spot = active === undefined ? undefined : spots[active];

  const hover = (event: TargetedPointerEvent<HTMLElement>): void => {
    const box = event.currentTarget.getBoundingClientRect();
    const x = event.clientX - box.left;
    const y = event.clientY - box.top;
    const isDragging = onDrag !== undefined && event.buttons === 1;
    const upright = isDragging ? 0 : spec.horizontal ? 8 : 1;
    const distances = spots.map(({ left, top }) => Math.hypot(left - x, (top - y) * upright));
    const nearest = distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity));
    setActive(nearest);
    const point = spec.series?.[spots[nearest]?.series ?? 0]?.points[spots[nearest]?.index ?? 0];
    if (isDragging && point) onDrag(point.x);
  };
  const step = (event: KeyboardEvent): void => {
    const stride = Math.ceil(spots.length / 10);
    const move = { ...MOVES, PageDown: stride, PageUp: -stride }[event.key];
    if (event.key === "Escape") setActive(undefined);
    if (move === undefined) return;
    event.preventDefault();
    setActive(Math.min(Math.max((active ?? 0) + move, 0), spots.length - 1));
  };

  return (
    <div
      ref={ref}
      class="plot"
      style={{ height }}
      role="group"
      aria-roledescription="chart"
      aria-label={`${spec.y.label} by ${spec.x.label}. Arrow keys read the values.`}
      tabIndex={0}
      onPointerMove={hover}
      onPointerDown={hover}
      onPointerLeave={(event) => event.pointerType === "mouse" && setActive(undefined)}
      onFocus={() => setActive(active ?? 0)}
      onBlur={() => setActive(undefined)}
      onKeyDown={step}
    >
      {/* The library escapes all text in it. */}
      <div aria-hidden="true" dangerouslySetInnerHTML={{ __html: svg }} />
      <div aria-live="polite">
        {spot && (
          <>
            <span class="plot-spot" style={{ left: spot.left, top: spot.top }} />
            <dl
              class="plot-tip"
              style={{
                top: Math.min(Math.max(spot.top - 56, 0), height - 80),
                ...(spot.left < width / 2 ? { left: spot.left + 12 } : { right: width - spot.left + 12 }),
              }}
            >
              {describeSpot(spec, spot).map(([label, value]) => (
                <>
                  <dt>{label}</dt>
                  <dd>{value}</dd>
                </>
              ))}
            </dl>
          </>
        )}
      </div>
    </div>
  );
}
