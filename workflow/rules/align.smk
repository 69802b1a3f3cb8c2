rule reference:
    """A copy, since the aligners write their indexes beside it."""
    input:
        SETTINGS.reference,
    output:
        fasta=REFERENCE,
        index=f"{REFERENCE}.fai",
    log:
        "logs/reference.log",
    threads: 1
    resources:
        mem_mb=memory(500),
        runtime=minutes(30),
    shell:
        "(gzip -dcf {input:q} > {output.fasta} && samtools faidx {output.fasta}) 2> {log}"


rule bwa_index:
    input:
        REFERENCE,
    output:
        multiext(REFERENCE, ".amb", ".ann", ".bwt", ".pac", ".sa"),
    log:
        "logs/bwa_index.log",
    threads: 1
    resources:
        mem_mb=memory(500, per_reference_megabyte=2),
        runtime=minutes(240),
    shell:
        "bwa index {input} 2> {log}"


rule align:
    input:
        reads=lambda wildcards: run_of(wildcards).files,
        reference=REFERENCE,
        index=lambda wildcards: rules.bwa_index.output if run_of(wildcards).platform == "illumina" else [],
    output:
        bam="work/{sample}/{run}.bam",
        index="work/{sample}/{run}.bam.csi",
    params:
        platform=lambda wildcards: run_of(wildcards).platform,
    log:
        "logs/{sample}/align.{run}.log",
    threads: 8
    resources:
        mem_mb=memory(6000, per_reference_megabyte=5),
        runtime=minutes(720),
    shell:
        "{workflow.basedir:q}/scripts/align {output.bam} {input.reference} {params.platform} {wildcards.sample}"
        " {threads} {input.reads:q} 2> {log}"
