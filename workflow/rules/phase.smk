localrules:
    batches,


checkpoint batches:
    input:
        f"{REFERENCE}.fai",
    output:
        directory("work/_batches"),
    params:
        bases=SETTINGS.batch_bases,
    run:
        Path(output[0]).mkdir()
        for number, text in enumerate(layout.batches(Path(input[0]), params.bases), start=1):
            Path(output[0], f"{number}.bed").write_text(text)


def phased_batches(wildcards):
    count = len(list(Path(checkpoints.batches.get().output[0]).glob("*.bed")))
    return expand("work/{sample}/phased.{batch}.vcf.gz", sample=wildcards.sample, batch=range(1, count + 1))


rule phase:
    """Records of other contigs pass through `phase` unchanged, and are left to their own batches."""
    input:
        reads=per_run("work/{sample}/{run}.bam"),
        indexes=per_run("work/{sample}/{run}.bam.csi"),
        calls=lambda wildcards: SAMPLES[wildcards.sample].calls,
        reference=REFERENCE,
        batch="work/_batches/{batch}.bed",
    output:
        temp("work/{sample}/phased.{batch}.vcf.gz"),
    params:
        sample=lambda wildcards: SAMPLES[wildcards.sample].phase_options(),
        options=SETTINGS.options,
    log:
        "logs/{sample}/phase.{batch}.log",
    threads: 4
    resources:
        mem_mb=memory(2000),
        runtime=minutes(60),
    shell:
        """
        {HAPLOTINT:q} phase {input.reads} --reference {input.reference} --region {input.batch} {params.sample:q} \
            {params.options} --threads {threads} -o - 2> {log} |
            awk -F '\\t' 'NR == FNR {{ batch[$1]; next }} /^#/ || $1 in batch' {input.batch} - | bgzip > {output}
        """


rule gather:
    input:
        batches=phased_batches,
        calls=lambda wildcards: SAMPLES[wildcards.sample].calls,
    output:
        vcf="results/{sample}/phased.vcf.gz",
        index="results/{sample}/phased.vcf.gz.csi",
    log:
        "logs/{sample}/gather.log",
    threads: 1
    resources:
        mem_mb=memory(500),
        runtime=minutes(30),
    shell:
        """
        exec 2> {log}
        bcftools concat --naive -o {output.vcf} {input.batches}
        bcftools index {output.vcf}
        for calls in {input.calls:q}; do
            if [ "$(bcftools view -H "$calls" | wc -l)" != "$(bcftools index -n {output.vcf})" ]; then
                echo "error: $calls has records on contigs that the reference lacks. Use the same names." >&2
                exit 1
            fi
        done
        """


rule tag:
    input:
        reads="work/{sample}/{run}.bam",
        vcf="results/{sample}/phased.vcf.gz",
        reference=REFERENCE,
    output:
        temp("work/{sample}/tagged.{run}.bam"),
    params:
        sample=lambda wildcards: SAMPLES[wildcards.sample].sample_option(),
    log:
        "logs/{sample}/tag.{run}.log",
    threads: 4
    resources:
        mem_mb=memory(2000),
        runtime=minutes(240),
    shell:
        "{HAPLOTINT:q} tag {input.reads} --vcf {input.vcf} --reference {input.reference} {params.sample:q}"
        " --threads {threads} -o {output} 2> {log} && rm -f {output}.bai {output}.csi"


rule gather_tagged:
    input:
        per_run("work/{sample}/tagged.{run}.bam"),
    output:
        bam="results/{sample}/tagged.bam",
        index="results/{sample}/tagged.bam.csi",
    log:
        "logs/{sample}/gather_tagged.log",
    threads: 4
    resources:
        mem_mb=memory(1000),
        runtime=minutes(240),
    shell:
        """
        exec 2> {log}
        set -- {input}
        if [ $# = 1 ]; then cp {input} {output.bam}; else samtools merge -@ {threads} -c -p -o {output.bam} {input}; fi
        samtools index -@ {threads} -c {output.bam}
        """


rule phasing_stats:
    """MultiQC names a sample by the first column, so that gets the sheet's name."""
    input:
        "results/{sample}/phased.vcf.gz",
    output:
        "results/{sample}/stats.tsv",
    params:
        sample=lambda wildcards: SAMPLES[wildcards.sample].sample_option(),
    log:
        "logs/{sample}/stats.log",
    threads: 1
    resources:
        mem_mb=memory(2000),
        runtime=minutes(30),
    shell:
        "{HAPLOTINT:q} stats {input} {params.sample:q} --tsv - 2> {log}"
        " | sed '2,$s/^[^\\t]*/{wildcards.sample}/' > {output}"
