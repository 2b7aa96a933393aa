//! Draws the explorer's own frame as an SVG: `cargo run --example screen > assets/screen.svg`.
//!
//! Arguments change the picture: `[light] [WIDTHxHEIGHT] [TEXT] [ARGUMENTS OF formulary...]`.
//! In TEXT, `>` goes to the next tab and `^` to the next row.

use std::fmt::Write;

use anyhow::Result;
use crossterm::event::{KeyCode, KeyModifiers};
use formulary::harness::Explorer;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

const CELL_WIDTH: f32 = 8.4;
const CELL_HEIGHT: f32 = 17.0;
const MARGIN: f32 = 14.0;

struct Palette {
    background: &'static str,
    text: &'static str,
    /// Red, green, blue, magenta and cyan: all that the explorer uses.
    colors: [&'static str; 5],
}

const DARK: Palette = Palette {
    background: "#16191f",
    text: "#d8dee9",
    colors: ["#f47067", "#7ec77e", "#6cb0f5", "#d79af0", "#56c8d8"],
};
const LIGHT: Palette = Palette {
    background: "#ffffff",
    text: "#1f2328",
    colors: ["#cf222e", "#116329", "#0550ae", "#8250df", "#1b7c83"],
};

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1).peekable();
    let palette = if arguments.next_if_eq("light").is_some() {
        LIGHT
    } else {
        DARK
    };
    let size = |text: &String| {
        text.split_once('x')
            .and_then(|(across, down)| across.parse().ok().zip(down.parse().ok()))
    };
    let size = arguments
        .next_if(|text| size(text).is_some())
        .as_ref()
        .and_then(size)
        .unwrap_or((104, 24));
    let typed = arguments
        .next()
        .unwrap_or_else(|| "Ozempic 0.5 mg weekly".into());
    let rest: Vec<String> = arguments.collect();
    let mut explorer = Explorer::start(
        &rest.iter().map(String::as_str).collect::<Vec<_>>(),
        None,
        size,
    )?;
    for letter in typed.chars() {
        let key = match letter {
            '>' => KeyCode::F(6),
            '^' => KeyCode::Down,
            letter => KeyCode::Char(letter),
        };
        explorer.press(key, KeyModifiers::NONE)?;
    }
    print!("{}", draw(explorer.screen(), &palette)?);
    Ok(())
}

fn draw(screen: &Buffer, palette: &Palette) -> Result<String> {
    let width = f32::from(screen.area.width) * CELL_WIDTH + 2.0 * MARGIN;
    let height = f32::from(screen.area.height) * CELL_HEIGHT + 2.0 * MARGIN;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" font-size=\"14\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"{}\"/>\n",
        palette.background
    );
    for (row, cells) in screen
        .content
        .chunks(screen.area.width.max(1).into())
        .enumerate()
    {
        let (mut x, y) = (MARGIN, MARGIN + row as f32 * CELL_HEIGHT);
        for run in cells.chunk_by(|a, b| (a.fg, a.modifier) == (b.fg, b.modifier)) {
            draw_run(&mut svg, run, (x, y), palette)?;
            x += run.len() as f32 * CELL_WIDTH;
        }
        svg.push('\n');
    }
    Ok(svg + "</svg>\n")
}

/// Cells of one style. Each word is placed and stretched by itself, so that any font keeps the grid.
fn draw_run(
    svg: &mut String,
    run: &[Cell],
    (mut x, y): (f32, f32),
    palette: &Palette,
) -> Result<()> {
    let has = |modifier| run[0].modifier.contains(modifier);
    let place = [
        Color::Red,
        Color::Green,
        Color::Blue,
        Color::Magenta,
        Color::Cyan,
    ]
    .iter()
    .position(|it| *it == run[0].fg);
    let mut color = place.map_or(palette.text, |at| palette.colors[at]);
    if has(Modifier::REVERSED) {
        let width = run.len() as f32 * CELL_WIDTH + 0.4;
        write!(
            svg,
            r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{CELL_HEIGHT}" fill="{color}"/>"#
        )?;
        color = palette.background;
    }
    let styles = [
        (Modifier::BOLD, r#" font-weight="bold""#),
        (Modifier::DIM, r#" opacity=".6""#),
        (Modifier::ITALIC, r#" font-style="italic""#),
        (Modifier::UNDERLINED, r#" text-decoration="underline""#),
    ];
    let style: String = styles
        .into_iter()
        .filter(|(modifier, _)| has(*modifier))
        .map(|(_, text)| text)
        .collect();
    let is_line = |cell: &Cell| cell.symbol() == "─";
    for word in
        run.chunk_by(|a, b| (a.symbol() == " ", is_line(a)) == (b.symbol() == " ", is_line(b)))
    {
        let (text, width) = (
            word.iter().map(Cell::symbol).collect::<String>(),
            word.len() as f32 * CELL_WIDTH,
        );
        if !text.trim().is_empty() {
            let text = text.replace('&', "&amp;").replace('<', "&lt;");
            let baseline = y + 13.0;
            write!(
                svg,
                r#"<text x="{x:.1}" y="{baseline}" textLength="{width:.1}" fill="{color}"{style}>{text}</text>"#
            )?;
        }
        x += width;
    }
    Ok(())
}
