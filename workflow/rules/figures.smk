from isingchain.pipeline.figures.catalogue import figures_of

with refusing("Topic error"):
    FIGURES = figures_of(TOPICS)
    tables_for([figure.draw for figure in FIGURES], reading.tables_made(workflow), ALL_KEYS)

# One rule for each figure of each topic.
for figure in FIGURES:

    rule:
        name:
            f"plot_{figure.name}"
        input:
            **csv_files(*figure.draw.tables(ALL_KEYS)),
        output:
            pdf=f"figures/{figure.stem}.pdf",
            png=report(
                f"figures/{figure.stem}.png",
                caption=str(figure.caption),
                category="Figures",
                labels={"figure": figure.number},
            ),
        log:
            f"logs/plot_{figure.name}.log",
        priority: -1  # no table waits for a figure, so these keep all cores busy to the end
        localrule: True
        conda:
            CONDA
        params:
            source=figure.draw.source.relative_to(PAPER).as_posix(),
            settings=figure.draw.settings(keys(*PARAMETERS)),
            rerun_on=sources("plot_figure.py", figure.draw.source),
        script:
            "../../scripts/plot_figure.py"
