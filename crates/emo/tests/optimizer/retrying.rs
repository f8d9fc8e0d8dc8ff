//! Later attempts at evaluations that failed.

use emo::{Error, Evaluation, Optimizer, Problem, Settings};

use crate::setups::ask;

#[test]
fn a_failure_is_made_up_once_whether_it_is_used_or_held() {
    let settings = Settings::default().workers(3).archive(true);
    let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0)], 2).unwrap(), settings).unwrap();
    let points = [0; 3].map(|_| optimizer.ask().unwrap().unwrap().variables().to_vec());
    let amend = |optimizer: &mut Optimizer, id: usize, outcome| {
        optimizer.record(
            &Evaluation::new(id as u64, &points[id], outcome).again(),
            &mut (),
        )
    };
    optimizer.tell_failure(0, "no licence").unwrap();
    optimizer.tell_failure(2, "no licence").unwrap();
    let early = amend(&mut optimizer, 1, Ok(&[1.0, 1.0]));
    assert!(matches!(early, Err(Error::UnknownCandidate(1))));

    amend(&mut optimizer, 0, Err("still none")).unwrap();
    assert_eq!(
        (optimizer.failed(), optimizer.last_failure()),
        (1, Some("still none"))
    );
    for (id, results) in [(0, &[0.0, 2.0]), (2, &[2.0, 0.0])] {
        amend(&mut optimizer, id, Ok(results)).unwrap();
        assert!(matches!(
            amend(&mut optimizer, id, Ok(results)),
            Err(Error::AlreadyTold(_))
        ));
    }
    optimizer.tell(1, &[1.0, 1.0]).unwrap();
    assert_eq!((optimizer.evaluations(), optimizer.failed()), (3, 0));
    let ids: Vec<_> = optimizer.archive().iter().map(|it| it.id()).collect();
    assert_eq!(ids, [Some(0), Some(1), Some(2)]);
}

#[test]
fn retries_go_first_cost_no_budget_and_hold_back_the_search() {
    let settings = Settings::default().workers(2);
    let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0)], 2).unwrap(), settings).unwrap();
    for id in 0..2 {
        assert_eq!(ask(&mut optimizer), id);
        optimizer.tell_failure(id, "no licence").unwrap();
    }
    assert_eq!(optimizer.retry(2, &[0.5]), Err(Error::UnknownCandidate(2)));
    optimizer.retry(1, &[0.5]).unwrap();
    assert_eq!(optimizer.ask().unwrap().unwrap().variables(), [0.5]);
    assert!(optimizer.ask().unwrap().is_none() && optimizer.stop_reason().is_none());
    optimizer.tell(1, &[1.0, 1.0]).unwrap();
    assert_eq!((optimizer.evaluations(), optimizer.failed()), (2, 1));
    assert_eq!(optimizer.front()[0].variables(), [0.5]);
    assert_eq!(optimizer.retry(1, &[0.5]), Err(Error::AlreadyTold(1)));
    assert_eq!(ask(&mut optimizer), 2);
}
