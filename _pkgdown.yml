destination: build/site

template:
  bootstrap: 5

reference:
  - title: How do I get my data in?
    contents: [read_hmd, read_life_table, read_hcd, mortmix_data, life_table]
  - title: How do one table's deaths split?
    contents:
      - fit_mixture
      - four_part
      - summary.mortmix_fit
      - plot.mortmix_fit
      - mortality_components
      - life_expectancy
      - predict.mortmix_fit
      - dmortmix
      - fit-methods
      - update.mortmix_fit
      - tidy.mortmix_fit
  - title: Who dies early, and how has that changed?
    contents:
      - fit_series
      - world_standard
      - as.data.frame.mortmix_series
      - subset.mortmix_series
      - predict.mortmix_series
      - plot.mortmix_series
      - extract_fit
      - decompose_gap
      - lifespan_summary
      - plot.mortmix_gap
      - death_shares
  - title: Where? Small areas
    contents: [pooling, simulate.mortmix_pooled, plot.mortmix_pooled]
  - title: What comes next?
    contents: [matches("forecast"), matches("backtest")]
  - title: Of what? Causes of death
    contents: [matches("cause")]
  - title: How sure is it?
    contents: [vcov.mortmix_fit, bootstrap_fit, local_optima, premature_test, simulate.mortmix_fit]
  - title: Where does it miss, and would another model do better?
    contents: [goodness_of_fit, plot.mortmix_goodness, fit_law, compare_models, cross_validate]
  - title: Can I run scripts written for the papers?
    contents: [mix.cp, lx.sbn]
  - title: Threads, memory, conditions and saved results
    contents: [mortmix-package]

articles:
  - title: Answer a question
    navbar: ~
    contents: [mortmix, your-own-data, comparing, small-populations, forecasting, open-classes, causes]
  - title: Know the models
    navbar: ~
    contents: [methods, trends, other-models, uncertainty, validation]
