localrules:
    gather_strains,


rule strains:
    input:
        reads=per_run("work/{sample}/{run}.bam"),
        indexes=per_run("work/{sample}/{run}.bam.csi"),
        reference=REFERENCE,
    output:
        fasta="results/{sample}/strains/strains.fasta",
        table="results/{sample}/strains/strains.tsv",
    params:
        options=SETTINGS.options,
    log:
        "logs/{sample}/strains.log",
    threads: 4
    resources:
        mem_mb=memory(2000),
        runtime=minutes(60),
    shell:
        "{HAPLOTINT:q} strains {input.reads} --reference {input.reference} {params.options} --threads {threads}"
        " -o results/{wildcards.sample}/strains 2> {log}"


rule gather_strains:
    """One table of all samples' strains, under a heading that tells MultiQC to show it."""
    input:
        expand("results/{sample}/strains/strains.tsv", sample=SAMPLES),
    output:
        "work/_strains_mqc.tsv",
    run:
        tables = [Path(path).read_text().splitlines() for path in input]
        rows = [f"{sample} {row}" for sample, table in zip(SAMPLES, tables) for row in table[1:]]
        heading = ["# id: haplotint_strains", "# section_name: Strains", "# plot_type: table", tables[0][0].lstrip("#")]
        Path(output[0]).write_text("\n".join([*heading, *rows, ""]))
