//! One log-log panel for each operation and case.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;

use crate::cases::{Case, Operation};
use crate::methods::Method;
use crate::{Result, Row, SIZES};

const FONT: &str = "sans-serif";
const SIZE: (u32, u32) = (1500, 800);
const LEGEND_HEIGHT: u32 = 70;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Colour and marker radius. Many curves coincide, so each is drawn with smaller markers than the
/// one that it may cover.
fn look(method: Method) -> (RGBColor, i32) {
    match method {
        Method::Naive => (RGBColor(0, 0, 0), 2),
        Method::Fast => (RGBColor(150, 150, 150), 3),
        Method::Deductive => (RGBColor(140, 86, 75), 6),
        Method::EnsSequential => (RGBColor(204, 121, 167), 4),
        Method::EnsBinary => (RGBColor(86, 180, 233), 2),
        Method::Enlu => (RGBColor(230, 190, 0), 8),
        Method::Linear => (RGBColor(213, 94, 0), 6),
        Method::LeftTree => (RGBColor(0, 90, 178), 4),
        Method::RightTree => (RGBColor(0, 178, 115), 2),
    }
}

fn power_of_ten(value: &f64) -> String {
    let exponent = value.log10().round() as usize;
    format!("10{}", "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(exponent).unwrap_or('?'))
}

fn panel(area: &Area, rows: &[Row], operation: Operation, case: Case) -> Result<()> {
    let ticks = SIZES.map(|size| size as f64);
    let sizes = (ticks[0] * 0.8..ticks[ticks.len() - 1] * 1.25).log_scale();
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{}: {}", case.name(), operation.name()), (FONT, 20))
        .margin(8)
        .x_label_area_size(42)
        .y_label_area_size(54)
        .build_cartesian_2d(sizes.base(2.0), (1.0..1e8).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 15))
        .x_desc("N")
        .y_desc(if case == Case::Chain {
            "comparisons"
        } else {
            ""
        })
        .x_label_formatter(&|size| format!("{size:.0}"))
        .y_label_formatter(&power_of_ten)
        .draw()?;
    for method in Method::ALL {
        let (colour, radius) = look(method);
        let wanted =
            |row: &&Row| (row.operation, row.case, row.method) == (operation, case, method);
        let rows: Vec<&Row> = rows.iter().filter(wanted).collect();
        let means = rows.iter().map(|row| (row.size as f64, row.mean));
        let formula = rows
            .iter()
            .filter_map(|row| Some((row.size as f64, row.formula? as f64)));
        chart.draw_series(DashedLineSeries::new(formula, 4, 4, colour.mix(0.7).into()))?;
        chart.draw_series(LineSeries::new(means.clone(), colour))?;
        chart.draw_series(means.map(|mean| Circle::new(mean, radius, colour.filled())))?;
    }
    Ok(())
}

fn legend(area: &Area) -> Result<()> {
    let style = TextStyle::from((FONT, 18));
    for (method, x) in Method::ALL.into_iter().zip((70..).step_by(160)) {
        let (colour, radius) = look(method);
        area.draw(&PathElement::new([(x - 14, 18), (x + 14, 18)], colour))?;
        area.draw(&Circle::new((x, 18), radius, colour.filled()))?;
        area.draw_text(method.name(), &style, (x + 20, 11))?;
    }
    let key =
        "Solid: the mean count of dominance comparisons. Dashed: the paper's formula for the most.";
    Ok(area.draw_text(key, &style, (56, 42))?)
}

pub(crate) fn svg(rows: &[Row]) -> Result<String> {
    register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| "the font is invalid")?;
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        page.fill(&WHITE)?;
        let (panels, bottom) = page.split_vertically(SIZE.1 - LEGEND_HEIGHT);
        let panels = panels.split_evenly((Operation::ALL.len(), Case::ALL.len()));
        for (areas, operation) in panels.chunks(Case::ALL.len()).zip(Operation::ALL) {
            for (area, case) in areas.iter().zip(Case::ALL) {
                panel(area, rows, operation, case)?;
            }
        }
        legend(&bottom)?;
        page.present()?;
    }
    Ok(svg)
}
