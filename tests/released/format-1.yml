study: winter_chinook
base: ofarrell2017
trials: 2
years: 12
parameters: {first_scored_year: 5, degree_days: {frequency: 0.1, length: 3}}
rules: [2018, {name: mine, input: spawners, points: [[0, 0], [500, 0.1]], max_realized: 0.35}]
grid: {juvenile_survival_autocorrelation: [0.5]}
