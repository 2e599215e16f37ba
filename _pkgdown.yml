destination: build/site

template:
  bootstrap: 5

reference:
  - title: Get data in
    contents: [read_hmd, read_life_table, read_hcd, life_table]
  - title: Fit one table
    contents:
      - fit_mixture
      - summary.mortmix_fit
      - plot.mortmix_fit
      - local_optima
      - fit-methods
      - predict.mortmix_fit
      - tidy.mortmix_fit
  - title: Read off the components
    contents: [mortality_components, life_expectancy, death_shares, dmortmix]
  - title: Measure uncertainty
    contents: [vcov.mortmix_fit, bootstrap_fit, premature_test, simulate.mortmix_fit]
  - title: Fit many tables
    contents: [fit_series, extract_fit, as.data.frame.mortmix_series, plot.mortmix_series]
  - title: Try other models
    contents: [fit_law, compare_models, cross_validate]
  - title: Study causes of death
    contents: [matches("cause")]
  - title: Run scripts written for the papers
    contents: [mix.cp, lx.sbn]
  - title: Threads, conditions and saved results
    contents: [mortmix-package]

articles:
  - title: Learn
    navbar: ~
    contents: [mortmix, model, trends, open-classes, causes, old-age-laws, validation]
