use super::Archive;
use crate::problem::Problem;
use crate::random::Random;

const LIMIT: usize = 200;

fn small_archive(problem: &Problem) -> Archive {
    Archive {
        limit: LIMIT,
        ..Archive::new(problem)
    }
}

fn listed(archive: &Archive) -> Vec<(Option<u64>, Vec<f64>)> {
    let describe = |id| (archive.evaluation(id), archive.row(id).to_vec());
    archive.designs().into_iter().map(describe).collect()
}

#[test]
fn past_its_limit_the_archive_keeps_the_extremes_and_a_restored_one_thins_alike() {
    // A few levels make twins and repeats; many make a front without ties.
    for (objectives, levels) in [(2, 1e9), (3, 1e9), (5, 1e9), (2, 30.0), (3, 4.0)] {
        let problem = Problem::real(&[(0.0, 50.0); 6], objectives).unwrap();
        let mut random = Random::new(1);
        let (mut whole, mut resumed) = (small_archive(&problem), small_archive(&problem));
        let mut best = vec![f64::MAX; objectives];
        for id in 0..3000 {
            let mut point = [0.0; 6];
            point[..objectives - 1].fill_with(|| (random.uniform() * levels).floor() / levels);
            point[5] = random.below(40) as f64;
            let mut results = point[..objectives].to_vec();
            results[objectives - 1] = -results.iter().sum::<f64>();
            (best.iter_mut().zip(&results)).for_each(|(best, &it)| *best = best.min(it));
            if id % 700 == 0 {
                resumed = Archive::restore(resumed.save(), &problem).unwrap();
                resumed.limit = LIMIT;
            }
            whole.offer(Some(id), &point, &results);
            resumed.offer(Some(id), &point, &results);
            assert!(whole.fronts.len() <= LIMIT);
            assert_eq!(whole.designs().len(), whole.fronts.len());
        }
        assert!(whole.thinned() > 0 && whole.fronts.len() >= LIMIT / 2);
        assert_eq!(listed(&resumed), listed(&whole));
        assert_eq!(resumed.thinned(), whole.thinned());
        for (objective, best) in best.into_iter().enumerate() {
            let has_best = |id| whole.vector(id)[objective] == best;
            assert!(whole.entries().any(has_best));
        }
    }
}

#[test]
fn a_design_with_several_results_is_listed_once_while_any_of_them_stands() {
    let mut archive = Archive::new(&Problem::real(&[(0.0, 9.0)], 2).unwrap());
    archive.offer(Some(0), &[1.0], &[2.0, 2.0]);
    archive.offer(Some(1), &[1.0], &[1.0, 3.0]);
    assert_eq!(listed(&archive), [(Some(0), vec![1.0, 2.0, 2.0])]);
    archive.offer(Some(2), &[5.0], &[2.0, 1.0]);
    let ids: Vec<_> = listed(&archive).into_iter().map(|it| it.0).collect();
    assert_eq!(ids, [Some(1), Some(2)]);
}
