rule read_stats:
    input:
        "work/{sample}/{run}.bam",
    output:
        "work/{sample}/{sample}.run{run}.stats",
    log:
        "logs/{sample}/read_stats.{run}.log",
    threads: 2
    resources:
        mem_mb=memory(1000),
        runtime=minutes(120),
    shell:
        "samtools stats -@ {threads} {input} > {output} 2> {log}"


rule multiqc:
    input:
        [f"work/{name}/{name}.run{run + 1}.stats" for name in SAMPLES for run in range(len(SAMPLES[name].runs))],
        expand(rules.phasing_stats.output, sample=SAMPLES) if SETTINGS.job == "phase" else rules.gather_strains.output,
    output:
        page="results/multiqc.html",
        data=directory("results/multiqc_data"),
    log:
        "logs/multiqc.log",
    threads: 1
    resources:
        mem_mb=memory(2000),
        runtime=minutes(30),
    shell:
        "multiqc --force --cl-config 'no_version_check: true' --no-megaqc-upload --outdir results"
        " --filename multiqc.html {input} > {log} 2>&1"
