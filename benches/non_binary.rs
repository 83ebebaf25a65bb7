//! The speed and memory targets of the non-binary decoders, on one thread.

mod support;

use scldpc::Result;
use scldpc::simulate::Measurement;
use support::{Case, TIME, median, memory, ratio, report};

const BLOCK_CODE: &str = "code={construction='peg',length=96,checks=48,column_degrees=2}";

fn main() -> Result<()> {
    let case = |assignments: &[&str]| Case::new("coupled-sum-product", assignments);
    let edges = |measured: Measurement| measured.edge_updates_per_second / 1e6;
    let speed = |case: Case| median(|| case.run(TIME).map(edges));

    let heaviest = case(&["code.name=additive-13104-gf64", "decoder.schedule=flooding"])?;
    println!("vector level: {}", heaviest.level);
    heaviest.run(TIME)?;
    report("additive-13104-gf64, flooding: peak resident MB", memory("VmHWM"), "under 200");

    let coupled = ["code.name=rm-regular-10160-gf4", "channel.ebn0_db=1.2"];
    let block = [BLOCK_CODE, "code.alphabet=64", "channel.ebn0_db=1.5"];
    let others = [
        "decoder.early_stop=false",
        "decoder.schedule=flooding",
        "decoder.rule=min-sum",
        "decoder.rule=weighted-majority",
    ];
    for (name, keys, target) in
        [("GF(4)", &coupled[..], "at least 500"), ("GF(64)", &block, "at least 30")]
    {
        report(&format!("{name}: million edge updates/s"), speed(case(keys)?)?, target);
        for other in others {
            report(&format!("  with {other}"), speed(case(&[keys, &[other]].concat())?)?, "");
        }
    }

    let fixed = [BLOCK_CODE, "decoder.early_stop=false"];
    let over = |order: usize| case(&[&fixed[..], &[&format!("code.alphabet={order}")]].concat());
    let smallest = over(4)?;
    for bits in 3..=8 {
        let growth = ratio(&smallest, &over(1 << bits)?, edges)? * 8.0 / f64::from(bits << bits);
        let what = format!("GF({}): time of an update over q log q, GF(4) = 1", 1 << bits);
        report(&what, growth, "about 1 or less");
    }
    Ok(())
}
