//! What `docs/data.md` says is there to find.

use std::collections::BTreeSet;

use crate::sample::Sample;

const ROWS: usize = 20_000;
const MINUTE: f64 = 60e6;

#[test]
fn campaigns_bring_hits() {
    let posts = Sample::of("bloggers", ROWS);
    let hits = |count| {
        posts
            .filter(|post| post.number("Campaigns") == count)
            .mean("Hits")
    };
    assert!(hits(3.0) > 2.0 * hits(1.0) && hits(1.0) > hits(0.0));
    assert!(posts.has_nulls("Hits"));
}

#[test]
fn fire_calls_have_seasons_and_slow_neighbourhoods() {
    let calls = Sample::of("fire_calls", ROWS);
    let in_month =
        |calls: &Sample, month| calls.share(|call| call.text("CallDate").starts_with(month));
    let in_year = |year| calls.filter(|call| call.text("CallDate").ends_with(year));
    let delay = |column, text| calls.having(column, text).mean("Delay");
    let outside = calls.having("CallType", "Outside Fire");
    assert!(calls.having("CallType", "Medical Incident").count() > calls.count() / 2.0);
    assert!(in_month(&calls, "01") > 1.2 * in_month(&calls, "05"));
    assert!(in_month(&outside, "07") > 4.0 * in_month(&outside, "01"));
    assert!(in_year("2023").count() > 1.4 * in_year("2015").count());
    assert!(delay("Neighborhood", "Treasure Island") > 2.0 * delay("Neighborhood", "Tenderloin"));
    assert!(delay("Priority", "2") > 1.2 * delay("Priority", "3"));
    assert_eq!(calls.distinct("City").len(), 3);
    assert!(calls.distinct("Priority").contains("E"));
    assert!(calls.distinct("SupervisorDistrict").contains("None"));
    assert_eq!(
        in_year("2016").distinct("CallTypeGroup"),
        BTreeSet::from([""])
    );
    assert!(!in_year("2017").has_nulls("CallTypeGroup"));
    assert!(calls.has_nulls("CallType") && calls.has_nulls("Zipcode") && calls.has_duplicates());
}

#[test]
fn devices_follow_the_climate_and_their_batteries() {
    let devices = Sample::of("iot_devices", ROWS);
    let temperature = |country| devices.having("cca2", country).mean("temp");
    let failing = devices.filter(|device| device.number("battery_level") < 2.0);
    assert!(temperature("KE") > temperature("NO") + 15.0);
    assert!(failing.mean("c02_level") > devices.mean("c02_level") + 200.0);
    assert!(
        devices
            .records()
            .all(|x| (x.text("lcd") == "red") == (x.number("c02_level") > 1400.0))
    );
    assert!(devices.has_nulls("cn"));
}

#[test]
fn flights_are_late_in_the_evening_and_in_snow() {
    let flights = Sample::of("flights", ROWS);
    let evening = flights.filter(|flight| &flight.text("date")[4..6] >= "19");
    let morning = flights.filter(|flight| &flight.text("date")[4..6] < "09");
    let chicago = flights.having("origin", "ORD");
    let in_month = |month| {
        chicago
            .filter(|flight| flight.text("date").starts_with(month))
            .mean("delay")
    };
    assert!(evening.mean("delay") > morning.mean("delay") + 7.0);
    assert!(in_month("01") > in_month("03") + 7.0);
    assert!(
        flights.having("origin", "ATL").count() > 5.0 * flights.having("origin", "HNL").count()
    );
    let coast_to_coast = flights.having("origin", "SFO").having("destination", "JFK");
    assert!((2550.0..2620.0).contains(&coast_to_coast.mean("distance")));
    assert!(flights.has_nulls("delay") && flights.has_duplicates());
}

#[test]
fn flights_join_the_first_twenty_airports() {
    let (flights, served) = (Sample::of("flights", ROWS), Sample::of("airports", 20));
    assert_eq!(flights.distinct("origin"), served.distinct("IATA"));
    assert_eq!(flights.distinct("destination"), served.distinct("IATA"));
    assert!(
        flights
            .records()
            .all(|flight| flight.text("origin") != flight.text("destination"))
    );
    assert_eq!(served.having("City", "Portland").count(), 2.0);
    let airports = Sample::of("airports", ROWS);
    assert_eq!(airports.distinct("IATA").len(), ROWS);
    assert!(airports.has_nulls("State"));
}

#[test]
fn a_tenth_of_the_users_take_a_third() {
    let users = Sample::of("usage", ROWS);
    let heavy = users.filter(|user| user.number("usage") > 740.0);
    assert!(heavy.count() < users.count() / 10.0);
    assert!(heavy.count() * heavy.mean("usage") > users.count() * users.mean("usage") / 3.0);
}

#[test]
fn small_loans_are_paid_off() {
    let loans = Sample::of("loans", ROWS);
    let paid_off = |small| {
        let some = loans.filter(|loan| (loan.number("funded_amnt") < 20_000.0) == small);
        some.share(|loan| loan.number("paid_amnt") == loan.number("funded_amnt"))
    };
    assert!(paid_off(true) > 2.0 * paid_off(false));
    assert!(
        loans.having("addr_state", "CA").count() > 5.0 * loans.having("addr_state", "VT").count()
    );
    assert!(loans.has_nulls("addr_state") && loans.has_duplicates());
}

#[test]
fn prices_follow_size_privacy_and_place() {
    let all = Sample::of("listings", ROWS);
    let price = |column, text| all.having(column, text).mean("price");
    let homes = all.having("room_type", "Entire home/apt");
    let with_bedrooms = |count| {
        homes
            .filter(|home| home.number("bedrooms") == count)
            .mean("price")
    };
    assert!(with_bedrooms(3.0) > 1.5 * with_bedrooms(1.0));
    assert!(price("room_type", "Entire home/apt") > 1.5 * price("room_type", "Private room"));
    assert!(
        price("neighbourhood_cleansed", "Marina")
            > 1.5 * price("neighbourhood_cleansed", "Bayview")
    );
    assert!(
        all.records()
            .any(|home| home.number("price") > 20.0 * 200.0)
    );
    let unreviewed = all.filter(|home| home.number("number_of_reviews") == 0.0);
    assert_eq!(unreviewed.mean("review_scores_value_na"), 1.0);
}

#[test]
fn churn_can_be_predicted() {
    let customers = Sample::of("churn", ROWS);
    let rate = |column, text| customers.having(column, text).mean("churn");
    let above = |column, limit| customers.filter(|x| x.number(column) > limit).mean("churn");
    let usual = customers.mean("churn");
    assert!((0.2..0.35).contains(&usual));
    assert!(rate("contract", "monthly") > 4.0 * rate("contract", "two_year"));
    assert!(above("support_calls", 3.0) > 1.5 * usual && above("monthly", 80.0) > 1.2 * usual);
    assert!(above("tenure", 48.0) < 0.6 * usual);
    assert!((rate("gender", "female") - usual).abs() < 0.02);
    assert!(customers.has_nulls("total"));
}

#[test]
fn words_give_spam_away_but_not_always() {
    let messages = Sample::of("messages", ROWS);
    let spam_among = |words| {
        let matching = messages.filter(|message| message.text("text").contains(words));
        matching.share(|message| message.text("label") == "spam")
    };
    assert!((0.12..0.16).contains(&spam_among("")));
    assert!((0.95..1.0).contains(&spam_among("claim")));
    assert!(spam_among("dinner") < 0.03);
    assert!((0.05..0.5).contains(&spam_among("prize")));
}

#[test]
fn sensor_events_follow_the_day_and_some_are_late() {
    let events = Sample::of("sensor_events", ROWS);
    let at_hour =
        |hour| events.filter(|x| (x.number("eventTime") / MINUTE / 60.0) as u64 % 24 == hour);
    assert!(at_hour(15).mean("value") > at_hour(3).mean("value") + 8.0);
    assert!(events.having("sensorId", "sensor-7").mean("value") > events.mean("value") + 8.0);
    let times: Vec<_> = events
        .records()
        .map(|event| event.number("eventTime"))
        .collect();
    let late = times
        .windows(2)
        .filter(|pair| pair[1] < pair[0] - 10.0 * MINUTE);
    assert!((ROWS / 100..ROWS / 25).contains(&late.count()));
    assert!(events.has_nulls("value") && events.has_duplicates());
}

#[test]
fn clicks_follow_impressions() {
    let (shown, clicks) = (Sample::of("impressions", 5000), Sample::of("clicks", 400));
    let within = |minutes: f64| {
        clicks.share(|click| {
            let same_ad = shown
                .records()
                .filter(|x| x.text("adId") == click.text("adId"));
            let mut waits = same_ad.map(|x| click.number("clickTime") - x.number("impressionTime"));
            waits.any(|wait| wait > 0.0 && wait < minutes * MINUTE)
        })
    };
    assert_eq!(within(f64::INFINITY), 1.0);
    assert!(within(10.0) > 0.9 && within(60.0) < 1.0);
    assert!(shown.share(|x| x.text("adId") < "ad-0200") > 0.25);
    assert!(Sample::of("clicks", 2000).has_duplicates());
}

#[test]
fn each_viewer_loves_one_genre() {
    let ratings = Sample::of("ratings", ROWS);
    let popular = ratings.filter(|rating| rating.number("movieId") <= 20.0);
    assert!(popular.count() > 0.2 * ratings.count());
    assert!(popular.mean("rating") > ratings.mean("rating") + 0.2);
    let pairs = ratings
        .records()
        .map(|x| (x.number("userId") as u64, x.number("movieId") as u64));
    assert_eq!(pairs.collect::<BTreeSet<_>>().len(), ROWS);

    let viewers = (1..50).map(|id| ratings.filter(|x| x.number("userId") == f64::from(id)));
    let keen: Vec<_> = viewers.filter(|viewer| viewer.count() >= 30.0).collect();
    assert!(keen.len() > 5);
    for viewer in keen {
        let genre = |genre| viewer.filter(|x| x.number("movieId") % 5.0 == f64::from(genre));
        let best = (0..5).map(|n| genre(n).mean("rating")).fold(0.0, f64::max);
        assert!(best > viewer.mean("rating") + 0.5);
    }
}
