use super::*;
use crate::evaluate::program::message::parse_reply;
use crate::evaluate::wanted::Wanted;

#[test]
fn lines_sends_values_in_order() {
    let script = r#"while read -r line; do echo "$line" > got; printf ' 1.5\t2D+01\r\n'; done"#;
    let bench = Bench::with(&mixed("tin"), Protocol::Lines, &["sh", "-c", script]);
    let trial = bench.program.trial(&Job::new(0, 0, &MIXED_POINT));
    assert_eq!(bench.read("got"), "2 3 1 tin [2,0,1]\n");
    assert_eq!(trial.request, "2 3 1 tin [2,0,1]");
    assert_eq!(trial.reply.unwrap().trim(), "1.5\t2D+01");
    assert_eq!(trial.outcome, Ok(vec![1.5, 20.0]));
}

#[test]
fn json_goes_by_name() {
    let script = r#"read -r line; printf %s "$line" > got; echo '{"error":2,"x":[],"cost":1}'"#;
    let bench = Bench::with(&mixed("a \"b\""), Protocol::Json, &["sh", "-c", script]);
    assert_eq!(
        bench.program.trial(&Job::new(0, 0, &MIXED_POINT)).outcome,
        Ok(vec![1.0, 2.0])
    );
    assert_eq!(
        bench.read("got"),
        r#"{"width":2.0,"ribs":3,"coated":true,"alloy":"a \"b\"","order":[2,0,1]}"#
    );
}

#[test]
fn once_keeps_each_value_in_one_argument_and_takes_the_last_line() {
    let script = r#"printf '%s|' "$@" > got; printf 'mesh 1\n3 4\n\n \n'"#;
    let arguments = ["sh", "-c", script, "sh", "{alloy}", "-w={width},{order}"];
    let label = "$(touch x); {width} *";
    let bench = Bench::with(&mixed(label), Protocol::Once, &arguments);
    let trial = bench.program.trial(&Job::new(0, 0, &MIXED_POINT));
    assert_eq!(bench.read("got"), format!("{label}|-w=2,[2,0,1]|"));
    assert!(
        trial
            .request
            .ends_with(" sh '$(touch x); {width} *' '-w=2,[2,0,1]'")
    );
    assert_eq!(trial.outcome, Ok(vec![3.0, 4.0]));
}

#[test]
fn once_takes_any_amount_of_output_before_its_reply() {
    let script = "yes step | head -c 3000000; head -c 3000000 /dev/zero; echo; printf '{x1} '; \
        sleep 0.05; printf 2";
    assert_eq!(Bench::new(Protocol::Once, script).ask(5.0), Ok([5.0, 2.0]));
}

#[test]
fn a_program_is_told_its_worker_and_evaluation() {
    let bench = Bench::new(Protocol::Once, "echo ${NDLU_WORKER} $NDLU_EVALUATION");
    assert_eq!(bench.ask(0.0), Ok([1.0, 7.0]));
}

#[test]
fn a_program_that_keeps_running_can_look_up_each_evaluation() {
    let script = r#"while read x; do
        echo "$NDLU_RUN" > run; echo $(cat "$NDLU_EVALUATION_FILE") $$
    done"#;
    let bench = Bench::new(Protocol::Lines, script);
    let replies = [9, 10, 12_345, 3].map(|id| {
        let mut results = [0.0; 2];
        let job = Job::new(id, 0, &[0.0]);
        bench.program.evaluate(&job, &mut results).unwrap();
        results
    });
    assert_eq!(replies.map(|[id, _]| id), [9.0, 10.0, 12_345.0, 3.0]);
    assert!(replies.iter().all(|[_, process]| *process == replies[0][1]));
    assert_eq!(Path::new(bench.read("run").trim()), bench.folder.path());
    bench.program.finish().unwrap();
    assert_eq!(fs::read_dir(bench.folder.path()).unwrap().count(), 1);
}

#[test]
fn one_process_serves_many_requests_and_may_clean_up_at_the_end() {
    let script =
        "n=0; while read x; do n=$((n+1)); echo $x $n; echo; done; echo bye; echo $n > count";
    let bench = Bench::new(Protocol::Lines, script);
    for x in (1..=100).map(f64::from) {
        assert_eq!(bench.ask(x), Ok([x, x]));
    }
    assert_eq!(bench.program.finish(), Ok(()));
    assert_eq!(bench.read("count"), "100\n");
}

#[test]
fn a_long_request_meets_a_flood_of_standard_error_without_deadlock() {
    let problem = Problem::real(&vec![(0.0, 1.0); 50_000], 2).unwrap();
    let script =
        "dd bs=1 count=9 >/dev/null; yes | head -c 300000 >&2; echo 1 $(head -n 1 | wc -w)";
    let bench = Bench::with(&problem, Protocol::Lines, &["sh", "-c", script]);
    let trial = bench
        .program
        .trial(&Job::new(0, 0, &vec![0.123456; 50_000]));
    assert_eq!(trial.outcome, Ok(vec![1.0, 49_999.0]));
}

#[test]
fn a_json_error_fails_the_point_and_keeps_the_process() {
    let script = r#"read x; echo '{"error": "no mesh"}'; read x; echo '{"f1": 1, "f2": 2}'"#;
    let bench = Bench::new(Protocol::Json, script);
    assert!(!bench.fails(1.0, "reported `no mesh`").is_fatal());
    assert_eq!(bench.ask(2.0), Ok([1.0, 2.0]));
}

#[test]
fn a_reply_in_the_wrong_form_is_quoted_with_its_fault() {
    let problem = Problem::real(&[(0.0, 1.0)], 2).unwrap();
    let parse = |protocol, reply| {
        let mut results = [0.0; 2];
        message::parse_reply(protocol, &Wanted::all(&problem), reply, &mut results)
            .map(|()| results)
    };
    for (protocol, reply, cause) in [
        (Protocol::Lines, "1 2 3", "`1 2 3`, which has 3 numbers"),
        (Protocol::Lines, "1", "a reply is 2 numbers"),
        (Protocol::Lines, "", "with an empty line"),
        (Protocol::Once, "1,5 2", "`1,5` is no number"),
        (Protocol::Json, "[1, 2]", "not a JSON object"),
        (Protocol::Json, r#"{"f1": 1}"#, "lacks `f2`"),
        (Protocol::Json, r#"{"f1": "1"}"#, "no number for `f1`"),
        (Protocol::Json, r#"{"f1":NaN,"error":"\"NaN"}"#, "`\"NaN`"),
    ] {
        let error = parse(protocol, reply).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let results = parse(Protocol::Json, r#"{"f1": -Infinity, "f2": 2}"#).unwrap();
    assert!(results[0].is_nan() && results[1] == 2.0);
}

#[test]
fn a_command_that_cannot_work_is_refused_before_it_starts() {
    for (protocol, arguments, cause) in [
        (Protocol::Json, &[][..], "must name a program"),
        (Protocol::Lines, &["a"], "`cast iron` of `alloy` is not one"),
        (Protocol::Json, &["a", "{width}"], "protocol = \"once\""),
        (Protocol::Once, &["a", "-w{widht}"], "`{widht}` names no"),
    ] {
        let arguments = arguments.iter().map(|&it: &&str| it.into()).collect();
        let problem = mixed("cast iron");
        let command = Command::new(
            &mut Scope::new(&problem, &[]),
            arguments,
            protocol,
            "/".into(),
            None,
        );
        let error = command.unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_filter_that_passes_on_each_byte_at_once_is_not_taken_for_a_banner() {
    let problem = Problem::real(&[(0.0, 100.0); 2], 2).unwrap();
    let bench = Bench::with(&problem, Protocol::Lines, &["cat"]);
    for id in 0..200 {
        let (point, mut results) = ([id as f64 / 2.0, 1.5], [0.0; 2]);
        let job = Job::new(id, 0, &point);
        bench.program.evaluate(&job, &mut results).unwrap();
        assert_eq!(results, point);
    }
}

#[test]
fn a_reply_may_have_fortrans_exponents_without_a_letter() {
    let mut results = [0.0; 2];
    parse_reply(
        Protocol::Lines,
        &Wanted::all(&mixed("tin")),
        "0.25-104 -0.1+101",
        &mut results,
    )
    .unwrap();
    assert_eq!(results, [0.25e-104, -1e100]);
}

#[test]
fn a_reply_may_lack_records_but_nothing_else() {
    let problem = Problem::real(&[(0.0, 1.0)], 1).unwrap();
    let problem = problem.with_records(["r", "s"].map(emo::Record::new));
    let wanted = Wanted::all(&problem.unwrap());
    let parse = |protocol, reply| {
        let mut results = [9.0; 3];
        let parsed = message::parse_reply(protocol, &wanted, reply, &mut results);
        parsed.map_or_else(|it| it.to_string(), |()| format!("{results:?}"))
    };
    for (protocol, reply, expected) in [
        (Protocol::Lines, "1 2", "[1.0, 2.0, NaN]"),
        (Protocol::Lines, "1 None 3", "[1.0, NaN, 3.0]"),
        (Protocol::Lines, "None 2 3", "`None` is no number"),
        (Protocol::Lines, "1 licence left", "`licence` is no number"),
        (Protocol::Lines, "1 2 3 4", "which has 4 numbers"),
        (Protocol::Json, r#"{"f1":1,"s":true}"#, "[1.0, NaN, 1.0]"),
        (Protocol::Json, r#"{"r":1,"s":2}"#, "lacks `f1`"),
    ] {
        let parsed = parse(protocol, reply);
        assert!(parsed.contains(expected), "{parsed}");
    }
}
