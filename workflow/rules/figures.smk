from isingchain.pipeline.figures.catalogue import all_figures

FIGURES = all_figures()
FIGURE_SETTINGS = {
    figure.name: {name: plan.figure_settings(ALL_KEYS)[name] for name in figure.settings}
    for figure in FIGURES
}

# One rule for each caption in workflow/report.
for figure in FIGURES:

    rule:
        name:
            f"plot_{figure.module}"
        input:
            **csv_files(*figure.tables),
        output:
            pdf=f"figures/{figure.name}.pdf",
            png=report(
                f"figures/{figure.name}.png",
                caption=f"../report/{figure.name}.rst",
                category="Figures",
                labels={"figure": figure.number},
            ),
        log:
            f"logs/plot_{figure.module}.log",
        localrule: True
        conda:
            CONDA
        params:
            module=figure.module,
            settings=FIGURE_SETTINGS[figure.name],
            rerun_on=sources("plot_figure.py", figure.source),
        script:
            "../../scripts/plot_figure.py"
