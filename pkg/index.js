import { wasm } from "#wasm";
import init, * as engine from "./engine/exaq.js";
import { limitsForm, loadForm, measure, refuseOthers, savedSweepForm, sweepForm } from "./forms.js";

export class ExaqError extends Error {
  constructor({ message, kind = "internal", place = {}, saturation = null, also_saturated = [] }) {
    super(message);
    Object.assign(this, { name: "ExaqError", kind, place, saturation, also_saturated });
  }
}

let started;

async function withEngine(action) {
  await (started ??= init({ module_or_path: wasm() }));
  try {
    engine.begin_job();
    return action();
  } catch (thrown) {
    throw new ExaqError(thrown);
  }
}

const bytesOf = (source) => (source instanceof Uint8Array ? source : new TextEncoder().encode(typeof source === "string" ? source : JSON.stringify(source)));

/** Calls `action` with the model as JSON text, in which its numbers are still exact, and as an object. */
const withModel = (source, action) =>
  withEngine(() => {
    const { model } = engine.read_model(bytesOf(source));
    return action(JSON.stringify(model), model);
  });

export const solve = (source, options = {}) => withModel(source, (json) => engine.solve_gradually(json, options, () => {}).solution);
export const estimate = (source, options = {}) => withModel(source, (json) => engine.estimate(json, options));
export const convert = (source, format) => withModel(source, (json) => engine.write_model(json, format));
export const shareWithin = (distribution, limit) => withEngine(() => engine.share_within(distribution, limit));

export const sweep = (source, question = 0, options = {}) =>
  withModel(source, (json, model) => {
    const { by, ...varied } = typeof question === "number" ? {} : question;
    const form = typeof question === "number" ? savedSweepForm(model, question) : sweepForm(model, varied);
    const second = by && sweepForm(model, by);
    const { guides, curves } = engine.plan_sweep(json, form, second, options);
    const points = [];
    engine.solve_sweep(json, form, second, options, ({ curve, value, result, error }) => {
      points.push({ value, ...(by && { by: curves[curve] }), ...(error ? { error: new ExaqError(error) } : { result }) });
    });
    return { points, guides };
  });

export const seek = (source, goal, options = {}) =>
  withModel(source, (json, model) => {
    const { vary, class: ofClass, station, pool, keep, of, at, percentile, under, patience = 60, ...others } = goal;
    refuseOthers(others);
    const form = sweepForm(model, { vary, class: ofClass, station, pool });
    return engine.seek_goal(json, form, measure(model, keep, { of, at, percentile }), String(under), patience, options);
  });

export const upgrades = (source, ranking = {}, options = {}) =>
  withModel(source, (json, model) => {
    const { rank_by = "response_time", of, percentile, patience = Infinity, ...others } = ranking;
    refuseOthers(others);
    return engine.rank_upgrades_by(json, measure(model, rank_by, { of, percentile }), patience, options);
  });

export const size = (source, question, options = {}) =>
  withModel(source, (json, model) => {
    const { load = 1, ...limits } = question;
    return engine.size_servers(json, { ...limitsForm(model, limits), load: String(load) }, options);
  });

export const headroom = (source, question, options = {}) =>
  withModel(source, (json, model) => {
    const { vary, class: ofClass, ...limits } = question;
    return engine.find_headroom(json, loadForm(model, vary, ofClass), limitsForm(model, limits), options);
  });

export const fit = (files, settings = {}) => withEngine(() => engine.fit_bytes(Object.keys(files), Object.values(files).map(bytesOf), settings));
