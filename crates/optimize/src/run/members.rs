//! `front.csv` and `population.csv`.

use std::io::{self, Write};

use emo::{Member, Problem};

use crate::tables::cells;

pub(super) const FRONT: &str = "front.csv";
pub(super) const POPULATION: &str = "population.csv";

/// Writes `population`, best front first, to one file, and the front to the other. Formatting
/// numbers is most of the cost, so a member of both is formatted once.
pub(super) fn write(
    problem: &Problem,
    population: &[Member<'_>],
    population_out: &mut impl Write,
    front_out: &mut impl Write,
) -> io::Result<()> {
    let constrained = !problem.constraints().is_empty();
    let (mut shared, mut ranked) = (cells::Row::default(), cells::Row::default());
    let mut write_line = |shared: &str, ranked: &str, in_front: bool| {
        if in_front {
            front_out.write_all(shared.as_bytes())?;
        }
        population_out.write_all(shared.trim_end_matches('\n').as_bytes())?;
        population_out.write_all(b",")?;
        population_out.write_all(ranked.as_bytes())
    };
    shared.names(problem);
    if constrained {
        shared.text("violation");
    }
    write_line(
        shared.finish(),
        ranked.text("rank").text("crowding").finish(),
        true,
    )?;
    for member in population {
        shared.point(problem, member.variables());
        shared
            .numbers(member.objectives())
            .numbers(member.constraints());
        if constrained {
            shared.number(member.violation());
        }
        ranked
            .integer(member.rank() as u64)
            .number(member.crowding());
        write_line(shared.finish(), ranked.finish(), member.rank() == 0)?;
    }
    Ok(())
}
