use super::*;

/// One result a page, with the listings' pages passed through `edit`.
fn with_listing_pages(edit: impl Fn(&Request, Reply) -> Reply + Send + Sync + 'static) -> Server {
    Server::start(move |it| {
        let page = server::search(&export(), 1, it);
        if it.is("Basic") { edit(it, page) } else { page }
    })
}

#[test]
fn list_shows_what_can_be_fetched() {
    let resources = sample_resources();
    let server = Server::start(move |it| server::search(&resources, 2, it));
    let listed = Scratch::new().json(&["fetch", &server.base(), "--list"]);
    assert_eq!(
        rows(items(&listed), "kind id"),
        [
            "plan|gold-hmo",
            "plan|gold-ppo",
            "plan|value-hmo",
            "formulary|harbor-gold",
            "formulary|harbor-value"
        ]
    );
    assert!(server.requests("Basic").is_empty());
}

#[test]
fn a_narrowed_fetch_brings_that_plans_whole_graph() {
    for ignores_parameters in [false, true] {
        let resources = sample_resources();
        let server = Server::start(move |it| {
            let mut request = it.clone();
            if ignores_parameters {
                request.url.set_query(Some(&format!(
                    "x&from={}",
                    it.parameter("from").unwrap_or("0".into())
                )));
            }
            server::search(&resources, 200, &request)
        });
        let scratch = Scratch::new();
        assert_eq!(fetch(&scratch, &server, &["--plan", "value-hmo"]).code, 0);
        assert_eq!(
            fields(
                &scratch.json(&["info", "out"])["counts"],
                "formularies plans drugs listings"
            ),
            "1|1|394|394"
        );
        assert_has(&scratch.read("out/Location.ndjson"), "Connecticut");
        assert_has(
            &fetch(&Scratch::new(), &server, &["--plan", "absent"]).err,
            "--list",
        );
    }
}

#[test]
fn an_stu1_server_is_recognised() {
    let drug = |plan_id, rxcui| fhir::stu1_drug(plan_id, rxcui, "x", vec![fhir::tier("generic")]);
    let resources = [
        fhir::stu1_plan("A", "A", &[]),
        fhir::stu1_plan("B", "B", &[]),
        drug("A", "1"),
        drug("A", "2"),
        drug("B", "1"),
    ];
    let server = Server::start(move |it| {
        if it.url.path().contains("InsurancePlan") {
            reply(404, "")
        } else {
            server::search(&resources, 1, it)
        }
    });
    for (flags, counts) in [
        (&[][..], "2|3"),
        (&["--plan", "plan-A"], "1|2"),
        (&["--formulary", "B"], "1|1"),
    ] {
        let scratch = Scratch::new();
        assert_eq!(fetch(&scratch, &server, flags).code, 0);
        assert_eq!(
            fields(&scratch.json(&["info", "out"])["counts"], "plans listings"),
            counts
        );
    }
}

#[test]
fn a_next_link_may_follow_an_empty_page_or_name_a_wrong_host() {
    let wrong = Server::start(|_| reply(404, ""));
    let elsewhere = wrong.origin.clone();
    let server = with_listing_pages(move |it, page| match it.parameter("from") {
        None => reply(
            200,
            json!({ "resourceType": "Bundle", "link": [{ "relation": "next", "url": format!("{elsewhere}/inner/Basic?a&from=0") }] }),
        ),
        Some(_) => page,
    });
    let scratch = Scratch::new();
    assert_whole(&scratch, &fetch(&scratch, &server, &[]));
    assert!(wrong.requests("").is_empty());
}

#[test]
fn a_loop_or_a_short_total_is_never_whole() {
    let looping = with_listing_pages(|it, page| {
        page.edited(|page| {
            (page["total"], page["link"]) = (
                Value::Null,
                json!([{ "relation": "next", "url": it.url.as_str() }]),
            )
        })
    });
    let short = with_listing_pages(|_, page| page.edited(|page| page["total"] = 5.into()));
    let outcome = json!({ "resource": { "resourceType": "OperationOutcome", "issue": [{ "severity": "warning", "code": "too-costly", "diagnostics": "truncated" }] } });
    let cut = with_listing_pages(move |_, page| {
        page.edited(|page| push(&mut page["entry"], outcome.clone()))
    });
    let empty = with_listing_pages(|_, _| reply(200, json!({ "resourceType": "Bundle" })));
    for (server, cause) in [
        (looping, "loop"),
        (cut, "truncated"),
        (empty, "no listings"),
        (short, "has 5 Basic records but gave 2"),
    ] {
        let scratch = Scratch::new();
        assert_marked(&scratch, &fetch(&scratch, &server, &[]), cause);
    }
}

#[test]
fn a_search_that_is_too_large_is_asked_in_parts() {
    let server = with_listing_pages(|it, page| {
        if it.parameter("formulary").is_none() {
            reply(504, "upstream timed out").with("Retry-After", 0)
        } else {
            page
        }
    });
    let scratch = Scratch::new();
    assert_whole(&scratch, &fetch(&scratch, &server, &["--method", "search"]));
    assert!(server.requests("$export").is_empty());
}

#[test]
fn a_second_run_starts_at_the_page_that_failed() {
    let server = with_listing_pages(|it, page| {
        if it.repeat == 1 {
            reply(403, "no")
        } else {
            page
        }
    });
    let scratch = Scratch::new();
    assert_marked(&scratch, &fetch(&scratch, &server, &[]), "403");
    assert_eq!(scratch.listings(&["out"]).len(), 1);
    assert_whole(&scratch, &fetch(&scratch, &server, &[]));
    assert_eq!(
        (
            server.requests("Basic").len(),
            scratch.read("out/Basic.ndjson").lines().count()
        ),
        (3, 2)
    );
}
