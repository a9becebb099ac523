# A small workflow, to be run with each common flag.


rule third:
    input:
        "out/second",
        "out/beside",
    output:
        "out/third",
    shell:
        "cat {input} > {output}"


rule second:
    input:
        "out/first",
    output:
        temp("out/second"),
    resources:
        mem_mb=1,
    shell:
        "cat {input} > {output}; echo {threads} {resources.mem_mb} >> {output}; test ! -e fail"


rule first:
    input:
        "source.txt",
    output:
        "out/first",
    shell:
        "cat {input} > {output}"


rule beside:
    output:
        "out/beside",
    shell:
        "echo beside > {output}"
