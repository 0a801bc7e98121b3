//! Draws a plot as SVG. Series differ in shape as well as in colour.

use std::f64::consts::TAU;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::markup::printable;

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Their yellow
/// is too pale for a thin line.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x00, 0x00, 0x00),
];
/// A circle, and then regular polygons by their corners and the turn of the first.
const SHAPES: [Option<(u32, f64)>; 6] =
    [None, Some((4, 0.125)), Some((3, 0.75)), Some((4, 0.0)), Some((3, 0.25)), Some((3, 0.0))];
const GREY: RGBColor = RGBColor(0x66, 0x66, 0x66);
const SIZE: (u32, u32) = (580, 420);
const FONT: &str = "sans-serif";
const LIMIT_HIT: &str = "hollow: not solved";
const LEGEND_TOP: i32 = 50;
const LEGEND_LINE: i32 = 22;
const LEGEND_CHARACTER: u32 = 7;

type Point = (f64, f64);
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) struct Chart {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
    /// Dashed lines, such as a limit.
    pub(super) guides: Vec<[Point; 2]>,
    /// What the dashed lines are.
    pub(super) guide_label: String,
}

#[derive(Default)]
pub(super) struct Series {
    pub(super) label: String,
    /// The column's number, so that it looks the same in every plot.
    pub(super) style: usize,
    pub(super) lines: Vec<Vec<Point>>,
    pub(super) points: Vec<Point>,
    /// Drawn hollow: the true figure lies beyond.
    pub(super) limit_hits: Vec<Point>,
}

impl Chart {
    pub(super) fn svg(&self) -> String {
        let labels = self.series.iter().map(|series| &series.label).chain([&self.guide_label]);
        let longest =
            labels.map(|label| label.chars().count() as u32).max().unwrap_or(0).max(LIMIT_HIT.len() as u32);
        let legend_height = LEGEND_TOP + LEGEND_LINE * (self.series.len() as i32 + 2);
        let size = (SIZE.0 + 44 + LEGEND_CHARACTER * longest, SIZE.1.max(legend_height as u32));
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, size).into_drawing_area())
            .expect("drawing into memory succeeds");
        svg
    }

    fn draw(&self, area: &Area) -> Drawn {
        area.fill(&WHITE)?;
        let (plot, legend) = area.split_horizontally(SIZE.0);
        let mut chart = ChartBuilder::on(&plot)
            .caption(printable(&self.title), (FONT, 20))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(32 + 6 * self.y.longest_label() as u32)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .x_desc(printable(&self.x.title))
            .y_desc(printable(&self.y.title))
            .label_style((FONT, 14))
            .axis_desc_style((FONT, 16))
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for guide in &self.guides {
            chart.draw_series(DashedLineSeries::new(*guide, 6, 5, GREY.into()))?;
        }
        for series in &self.series {
            let pen = colour(series.style).stroke_width(2);
            for line in &series.lines {
                chart.draw_series(LineSeries::new(line.iter().copied(), pen))?;
            }
        }
        let mut taken = Vec::new();
        for series in &self.series {
            let solid = series.points.iter().map(|point| (point, false));
            for (point, is_hollow) in solid.chain(series.limit_hits.iter().map(|point| (point, true))) {
                let mut pixel = chart.backend_coord(point);
                if !series.lines.is_empty() {
                    pixel = aside(pixel, &taken);
                    taken.push(pixel);
                }
                marker(area, pixel, series.style, colour(series.style), is_hollow)?;
            }
        }
        self.draw_legend(&legend)?;
        area.present()
    }

    fn draw_legend(&self, area: &Area) -> Drawn {
        let style = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Left, VPos::Center));
        let mut y = LEGEND_TOP - LEGEND_LINE;
        let mut entry = |label: &str| {
            y += LEGEND_LINE;
            area.draw_text(&printable(label), &style, (28, y)).map(|()| y)
        };
        for series in &self.series {
            marker(area, (12, entry(&series.label)?), series.style, colour(series.style), false)?;
        }
        if self.series.iter().any(|series| !series.limit_hits.is_empty()) {
            marker(area, (12, entry(LIMIT_HIT)?), 0, GREY, true)?;
        }
        if !self.guides.is_empty() {
            let y = entry(&self.guide_label)?;
            for x in [3, 14] {
                area.draw(&PathElement::new([(x, y), (x + 7, y)], GREY))?;
            }
        }
        Ok(())
    }
}

/// Moves a line's marker off another's, so that both show where two columns have equal figures.
fn aside((x, y): (i32, i32), taken: &[(i32, i32)]) -> (i32, i32) {
    let is_free = |x: &i32| taken.iter().all(|other| (other.0 - x).abs() > 2 || (other.1 - y).abs() > 2);
    ([x, x + 8, x - 8, x + 16, x - 16].into_iter().find(is_free).unwrap_or(x), y)
}

fn colour(style: usize) -> RGBColor {
    COLOURS[style % COLOURS.len()]
}

fn marker(area: &Area, (x, y): (i32, i32), style: usize, colour: RGBColor, is_hollow: bool) -> Drawn {
    let radius = if is_hollow { 7.0 } else { 5.0 };
    let Some((corners, turn)) = SHAPES[style % SHAPES.len()] else {
        let paint = if is_hollow { colour.stroke_width(2) } else { colour.filled() };
        return area.draw(&Circle::new((x, y), radius as i32 - 1, paint));
    };
    let corner = |number: u32| {
        let (sin, cos) = (TAU * (turn + f64::from(number) / f64::from(corners))).sin_cos();
        (x + (radius * cos).round() as i32, y + (radius * sin).round() as i32)
    };
    if is_hollow {
        area.draw(&PathElement::new(
            (0..=corners + 1).map(corner).collect::<Vec<_>>(),
            colour.stroke_width(2),
        ))
    } else {
        area.draw(&Polygon::new((0..corners).map(corner).collect::<Vec<_>>(), colour))
    }
}
