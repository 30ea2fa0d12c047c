//! Text messages, of which about one in seven is spam.
//!
//! Words give the label away, but not always: friends win prizes too, and some labels are wrong.

use crate::value::row;
use crate::{DataSet, Random, Row, numbered};

pub const MESSAGES: DataSet = DataSet {
    name: "messages",
    summary: "A text message, labelled ham or spam",
    schema: "id INT, label STRING, text STRING",
    from_seed: |seed| numbered(seed, draw),
};

/// A message takes one phrase from each of three lists.
type Phrases = [[&'static str; 8]; 3];

const HAM: Phrases = [
    [
        "Hi,",
        "Sorry,",
        "Good news,",
        "Morning!",
        "Oh,",
        "By the way,",
        "Guess what,",
        "Hey,",
    ],
    [
        "the train is late again",
        "dinner is in the oven",
        "I am free after work",
        "the dog ate my sandwich",
        "we won a prize at the school fair",
        "your parcel is with the neighbours",
        "the meeting moved to Thursday",
        "I found your keys in the car",
    ],
    [
        "so call me later",
        "see you soon",
        "talk tonight",
        "love you",
        "is that ok?",
        "lol",
        "let me know",
        "back by six",
    ],
];

const SPAM: Phrases = [
    [
        "URGENT!",
        "Congratulations!",
        "Final notice:",
        "Good news,",
        "WINNER!",
        "Dear customer,",
        "Alert:",
        "Hi,",
    ],
    [
        "you have won a cash prize",
        "your account is locked",
        "a free phone is waiting",
        "your parcel is held for a fee",
        "your loan is approved",
        "you are owed a tax refund",
        "this offer ends tonight",
        "you were picked for a free cruise",
    ],
    [
        "call now to claim",
        "reply YES",
        "click the link",
        "text WIN to enter",
        "confirm your details",
        "act today",
        "txt STOP to end",
        "let me know",
    ],
];

fn draw(random: &mut Random, number: u64) -> Row {
    let is_spam = random.chance(0.13);
    let lists = if is_spam { &SPAM } else { &HAM };
    let text = lists
        .each_ref()
        .map(|phrases| random.any(phrases))
        .join(" ");
    let text = match random.below(20) {
        0 => text.to_ascii_uppercase(),
        1..=3 => text.to_ascii_lowercase(),
        4 => text.replace("you ", "u "),
        _ => text,
    };
    let is_mislabelled = random.chance(0.01);
    row![
        number + 1,
        if is_spam == is_mislabelled {
            "ham"
        } else {
            "spam"
        },
        text
    ]
}
