//! Learns a flaky function with `auto`, and explains it: `cargo run --example flaky examples/toll.dot`.

use wfalearn::io::{self, Hints};
use wfalearn::{Answer, ModelKind, ModelLearner, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give a DOT file")?;
    let device = io::read(&std::fs::read(path)?, &Hints::default())?.model;

    // One answer in fifty is a random number.
    let mut rng = fastrand::Rng::with_seed(1);
    let flaky = |word: &[&str]| match device.answer(word) {
        Ok(answer) if rng.u32(..50) > 0 => Answer::text(device.kind().print(&answer)),
        _ => Answer::text(rng.u8(..)),
    };

    let mut options = Options::testing();
    options.unreliable = true;
    let model = ModelLearner::new(ModelKind::auto(), device.alphabet().clone(), options)?.run(flaky)?;
    println!("{}", io::explain(&model)?);
    Ok(())
}
