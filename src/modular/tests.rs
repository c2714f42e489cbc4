//! Programs against plain sums of products.

use super::*;

#[test]
fn rows_of_any_length_equal_their_dot_products() {
    let field = Field::new(Primes::below(PRIME_CEILING).batch(0).unwrap());
    let mut rng = fastrand::Rng::with_seed(1);
    let mut state: Vec<Lanes> = (0..1000).map(|_| field.count(rng.u64(..))).collect();
    let weights = [field.one(), state[0], state[1], state[2]];
    let mut rows = Rows::new(1000);
    let mut expected = Vec::new();
    for target in 500..1000 {
        let scaled = rng.bool();
        let term = |_| Term {
            weight: rng.u32(..if scaled { 1 } else { 4 }),
            negative: rng.bool(),
            slot: rng.u32(..500),
        };
        let mut terms: Vec<Term> = (500..target + u32::from(scaled)).map(term).collect();
        let sum = field.dot(terms.iter().map(|term| {
            let value = state[term.slot as usize];
            (if term.negative { -value } else { value }, weights[term.weight as usize])
        }));
        expected.push(if scaled { field.times(sum, field.count(target.into())) } else { sum });
        if scaled { rows.scaled(target, &mut terms) } else { rows.weighted(target, &mut terms) }
    }
    let program = rows.finish();
    let own: Vec<Lanes> = program.scaled_targets().map(|target| field.count(target as u64)).collect();
    state.resize(program.size(), Lanes::ZERO);
    for run in [Program::run, Program::run_portably] {
        let mut state = state.clone();
        run(&program, &field, &mut state, &weights, &own);
        assert!(
            state[500..].iter().zip(&expected).all(|(&found, &expected)| field.is_zero(found - expected))
        );
    }
}
