import { revision } from "./archive.js";
import { choice, field, lengthField, param, slider, when } from "./controls.js";
import { group, row } from "./dom.js";
import { pickButton, planeKinds } from "./picking.js";
import { axes, axisOf, bounds, middlePlane, movePlaneTo, plane, planeParams, setPlane } from "./plane.js";
import { set } from "./state.js";
import { figure, numbersIn, reachOf, stepOf } from "./vec.js";

/** The controls that turn and move the plane. @param {boolean} withModel Whether there is a model to pick points on. */
export function planeControls(withModel) {
  const facing = choice(
    "Plane",
    {
      id: "facing",
      read: () => String(axisOf(plane())),
      write: (axis) => setPlane(middlePlane(axes[Number(axis)] ?? [0, Math.SQRT1_2, -Math.SQRT1_2])),
    },
    () => [
      ["0", "station (x)"],
      ["1", "buttock (y)"],
      ["2", "waterline (z)"],
      ["-1", "inclined"],
    ],
  );
  const offset = () => figure(plane().offset);
  const drag = slider("Move", { id: "move", read: offset, write: (value) => movePlaneTo(Number(value)) }, () => {
    const [[low, high], step] = [reachOf(bounds(), plane().normal), 10 * stepOf(bounds())];
    return { min: Number(figure(Math.floor(low / step) * step)), max: high + step, step, shown: `${offset()} m` };
  });
  const exact = lengthField("At (m)", {
    id: "offset",
    read: offset,
    write: (text) => setPlane({ normal: plane().normal, offset: numbersIn(text, 1)?.[0] ?? plane().offset }),
  });
  const equation = field("a,b,c,d", {
    id: "plane",
    read: () => String(planeParams(plane()).plane),
    write: (text) => set({ x: "", y: "", z: "", plane: text }),
  });
  const controls = group(
    "Cutting plane",
    facing,
    drag,
    exact,
    when(() => axisOf(plane()) < 0, equation),
  );
  if (withModel) {
    const kind = choice(
      "By points",
      param("by", () => "x"),
      () => Object.entries(planeKinds).map(([name, { title }]) => [name, title]),
    );
    const thickness = field("Thickness", param("thickness"), { placeholder: "to suit; or as 20mm" });
    controls.append(
      when(() => revision()?.kind === "cloud", thickness),
      row(kind, pickButton("plane", "the points of the plane")),
    );
  }
  return controls;
}
