# One rule for each directive and flag of "Snakefiles and Rules" in Snakemake's manual that needs
# no other software. `script` rules take **ASKS as params, which is empty unless they opt in.

import csv
import gc
import json
import os
import queue
import sys

configfile: "own.yaml"

envvars:
    "PATH",

wildcard_constraints:
    part=r"\d+",

scattergather:
    pieces=2,

localrules: by_shell

ruleorder: preferred > fallback

onstart:
    Path("out").mkdir(exist_ok=True)
    Path("out/onstart").write_text("started")

onsuccess:
    logger.info("said by onsuccess")

FEATURES = """shell run script params folder from_temp update touch protected ensure multi.a
    ancient piped served checkpoint gathered ruleorder shadow benchmark grouped template
    inherited unpacked branch config queue environment_of_shell environment_of_run
    environment_of_script unclosed exit_0 figure_1 figure_2 message report before_update
    from_folder""".split()


rule features:
    input:
        expand("out/{name}", name=FEATURES),
        "results/mine.csv",


rule by_shell:
    output:
        "out/shell",
    shell:
        "echo one > {output}"


rule by_run:
    output:
        "out/run",
    run:
        with open(output[0], "w") as file:
            csv.writer(file).writerow(["one"])


rule by_script:
    input:
        "source.txt",
    output:
        "out/script",
    params:
        **ASKS,
    script:
        "write.py"


rule with_params:
    output:
        "out/params",
    log:
        "out/params.log",
    threads: 2
    resources:
        mem_mb=lambda wildcards, attempt: 10 * attempt,
    priority: 5
    params:
        word="one",
        derived=lambda wildcards, output: output[0].upper(),
        **ASKS,
    script:
        "write.py"


rule makes_a_folder:
    output:
        directory("out/folder"),
    params:
        **ASKS,
    script:
        "write.py"


rule from_folder:
    input:
        "out/folder",
    output:
        "out/from_folder",
    params:
        **ASKS,
    script:
        "write.py"


rule makes_temp:
    output:
        temp("out/temp"),
    params:
        **ASKS,
    script:
        "write.py"


rule from_temp:
    input:
        "out/temp",
    output:
        "out/from_temp",
    params:
        **ASKS,
    script:
        "write.py"


rule updates:
    input:
        "source.txt",
    output:
        update("out/update"),
    params:
        **ASKS,
    script:
        "write.py"


rule sees_it_before:
    input:
        before_update("source.txt"),
    output:
        "out/before_update",
    params:
        **ASKS,
    script:
        "write.py"


rule touches:
    output:
        touch("out/touch"),


rule protects:
    output:
        protected("out/protected"),
    shell:
        "echo kept > {output}"


rule ensures:
    output:
        ensure("out/ensure", non_empty=True),
    params:
        **ASKS,
    script:
        "write.py"


rule several:
    output:
        multiext("out/multi", ".a", ".b"),
    params:
        **ASKS,
    script:
        "write.py"


rule ignores_dates:
    input:
        ancient("source.txt"),
    output:
        "out/ancient",
    params:
        **ASKS,
    script:
        "write.py"


rule fills_a_pipe:
    output:
        pipe("out/pipe"),
    params:
        # A pipe has no date, so without this only `rerun_on` would notice an edit to the script.
        script=Path("mine/write.py").read_text(),
        **ASKS,
    script:
        "write.py"


rule reads_a_pipe:
    input:
        "out/pipe",
    output:
        "out/piped",
    shell:
        "cat {input} > {output}"


rule serves:
    output:
        service("out/service"),
    shell:
        "echo served > {output}"


rule is_served:
    input:
        "out/service",
    output:
        "out/served",
    shell:
        "echo client > {output}"


checkpoint decides:
    output:
        "out/decision",
    params:
        **ASKS,
    script:
        "write.py"


rule part:
    output:
        "out/part_{part}",
    params:
        **ASKS,
    script:
        "write.py"


def parts(wildcards):
    decision = Path(checkpoints.decides.get().output[0]).read_text()
    return expand("out/part_{part}", part=range(len(decision.splitlines()) + 1))


rule after_the_checkpoint:
    input:
        parts,
    output:
        "out/checkpoint",
    params:
        **ASKS,
    script:
        "write.py"


rule scatters:
    output:
        scatter.pieces("out/piece_{scatteritem}"),
    shell:
        "touch {output}"


rule gathers:
    input:
        gather.pieces("out/piece_{scatteritem}"),
    output:
        "out/gathered",
    shell:
        "echo {input} > {output}"


rule fallback:
    output:
        "out/ruleorder",
    shell:
        "echo fallback > {output}"


rule preferred:
    output:
        "out/ruleorder",
    shell:
        "echo preferred > {output}"


rule in_a_shadow:
    input:
        "source.txt",
    output:
        "out/shadow",
    shadow:
        "minimal"
    params:
        **ASKS,
    script:
        "write.py"


rule benchmarked:
    output:
        "out/benchmark",
    benchmark:
        repeat("benchmark.tsv", 2)
    params:
        **ASKS,
    script:
        "write.py"


rule tries_again:
    output:
        "out/retries",
    retries: 1
    resources:
        attempt=lambda wildcards, attempt: attempt,
    shell:
        "test {resources.attempt} = 2; echo second > {output}"


rule grouped:
    output:
        "out/grouped",
    group:
        "together"
    params:
        **ASKS,
    script:
        "write.py"


rule renders:
    input:
        "source.txt",
    output:
        "out/template",
    template_engine:
        "jinja2"


use rule with_params as inherited with:
    output:
        "out/inherited",
    log:
        "out/inherited.log",


rule unpacks:
    input:
        unpack(lambda wildcards: {"first": "out/shell"}),
    output:
        "out/unpacked",
    params:
        **ASKS,
    script:
        "write.py"


rule branches:
    input:
        branch(exists("source.txt"), then="out/run", otherwise="out/shell"),
    output:
        "out/branch",
    params:
        word=lookup(dpath="greeting", within=config),
    shell:
        "echo {input} {params.word} > {output}"


rule reads_config:
    output:
        "out/config",
    shell:
        "echo {config[greeting]} > {output}"


WAITING = queue.Queue()
WAITING.put("out/shell")
WAITING.put("end")


rule from_a_queue:
    input:
        from_queue(WAITING, finish_sentinel="end"),
    output:
        "out/queue",
    shell:
        "cat {input} > {output}"


rule says:
    output:
        "out/message",
    message:
        "said by a message"
    params:
        **ASKS,
    script:
        "write.py"


rule reports:
    output:
        report("out/report", category="Mine"),
    params:
        **ASKS,
    script:
        "write.py"


rule beside_our_tables:
    output:
        "results/mine.csv",
    shell:
        "echo mine > {output}"


rule environment_of_shell:
    output:
        "out/environment_of_shell",
    shell:
        "(env | sort; umask; ulimit -a; trap) > {output}"


rule environment_of_run:
    output:
        "out/environment_of_run",
    run:
        Path(output[0]).write_text(repr([sorted(os.environ.items()), gc.get_threshold()]))


rule habits:
    """Scripts as people write them."""
    output:
        "out/{habit,environment_of_script|unclosed|exit_0|figure_1|figure_2}",
    script:
        "habits.py"
