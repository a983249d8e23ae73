//! The geometry of a line chart; `_components.html` draws it as SVG.

use crate::statistics::{greatest, least};
use serde_json::{Value, json};

const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 210.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = 14.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 36.0;

#[derive(Default)]
pub struct Chart {
    pub title: String,
    pub x_title: &'static str,
    /// The axis runs from the first to the last. With none, it runs from 0 and is numbered.
    pub x_ticks: Vec<(f64, String)>,
    pub logarithmic: bool,
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct Line {
    pub name: String,
    /// A class of the style sheet.
    pub class: String,
    pub path: Vec<(f64, f64)>,
    pub points: Vec<Point>,
}

pub struct Point {
    pub at: (f64, f64),
    pub title: String,
    pub link: Option<String>,
    /// Whether a step starts here.
    pub marked: bool,
}

impl Chart {
    pub fn lay_out(&self) -> Value {
        let places = || self.lines.iter().flat_map(|line| line.path.iter().chain(line.points.iter().map(|it| &it.at)));
        let (xs, ys): (Vec<f64>, Vec<f64>) = places().copied().unzip();
        let x_ticks = if self.x_ticks.is_empty() { linear_ticks(&xs) } else { self.x_ticks.clone() };
        let y_ticks = if self.logarithmic { logarithmic_ticks(&ys) } else { linear_ticks(&ys) };
        let share = |value: f64, ticks: &[(f64, String)], scale: fn(f64) -> f64| {
            let (low, high) = (scale(ticks[0].0), scale(ticks[ticks.len() - 1].0));
            if high > low { ((scale(value) - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 }
        };
        let y_scale = if self.logarithmic { f64::ln } else { std::convert::identity };
        let x =
            |value| format!("{:.1}", LEFT + (WIDTH - LEFT - RIGHT) * share(value, &x_ticks, std::convert::identity));
        let y = |value| format!("{:.1}", HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * share(value, &y_ticks, y_scale));
        let point = |it: &Point| json!({"x": x(it.at.0), "y": y(it.at.1), "title": it.title, "link": it.link, "marked": it.marked});
        let line = |line: &Line| {
            let path: Vec<_> = line.path.iter().map(|&(across, up)| format!("{},{}", x(across), y(up))).collect();
            let points: Vec<_> = line.points.iter().map(point).collect();
            json!({"name": line.name, "class": line.class, "path": path.join(" "), "points": points})
        };
        json!({
            "title": self.title,
            "x_title": self.x_title,
            "width": WIDTH, "height": HEIGHT, "left": LEFT, "right": WIDTH - RIGHT, "bottom": HEIGHT - BOTTOM,
            "x_ticks": x_ticks.iter().map(|(value, label)| json!({"at": x(*value), "label": label})).collect::<Vec<_>>(),
            "y_ticks": y_ticks.iter().map(|(value, label)| json!({"at": y(*value), "label": label})).collect::<Vec<_>>(),
            "lines": self.lines.iter().map(line).collect::<Vec<_>>(),
        })
    }
}

/// From 0 to the greatest value or just past it, in round steps.
fn linear_ticks(values: &[f64]) -> Vec<(f64, String)> {
    let top = greatest(values).filter(|&top| top > 0.0).unwrap_or(1.0);
    let power = 10f64.powf((top / 5.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|step| top / step <= 5.0).unwrap_or(10.0 * power);
    let step = if values.iter().all(|value| value.fract() == 0.0) { step.max(1.0) } else { step };
    (0..=(top / step).ceil() as u32).map(|count| tick(f64::from(count) * step)).collect()
}

fn logarithmic_ticks(values: &[f64]) -> Vec<(f64, String)> {
    let low = least(values).unwrap_or(1.0).max(1e-4).log10().floor() as i32;
    let high = (greatest(values).unwrap_or(1.0).log10().ceil() as i32).max(low + 1);
    (low..=high).map(|power| tick(10f64.powi(power))).collect()
}

fn tick(value: f64) -> (f64, String) {
    let (unit, suffix) =
        [(1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|(unit, _)| value >= *unit).unwrap_or((1.0, ""));
    (value, format!("{}{suffix}", (value / unit * 1e4).round() / 1e4))
}
