using Haplotint.Alleles;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>
/// The unit of work and of memory: consecutive records of one contig, with each sample's sites among them.
/// </summary>
internal sealed class Stretch(int contig, int sampleCount)
{
    /// <summary>The contig's index among the reads', or -1 if its records only pass through.</summary>
    public int Contig => contig;

    public List<VcfRecord> Records { get; } = [];

    /// <summary>One for each sample that has reads.</summary>
    public SampleStretch[] Samples { get; } = [.. Enumerable.Range(0, sampleCount).Select(_ => new SampleStretch())];

    /// <summary>From the first site to the end of the last; empty if there is none.</summary>
    public Region Span { get; private set; }

    /// <summary>How many records hold a site of some sample.</summary>
    public int SiteRecords { get; private set; }

    /// <summary>Each stretch with the one before and the one after it, where those lie on its contig.</summary>
    public static IEnumerable<(Stretch? Before, Stretch Core, Stretch? After)> WithNeighbors(
        IEnumerable<Stretch> stretches)
    {
        Stretch? before = null, core = null;
        foreach (var after in stretches.Append(null))
        {
            if (core is not null)
                yield return (OnContigOf(core, before), core, OnContigOf(core, after));
            (before, core) = (core, after);
        }

        static Stretch? OnContigOf(Stretch core, Stretch? other) => other?.Contig == core.Contig ? other : null;
    }

    /// <summary>Adds a record, with each sample's variant there, if it has one.</summary>
    public void Add(VcfRecord record, ReadOnlySpan<Site?> sites)
    {
        Records.Add(record);
        bool holdsSite = false;
        for (int sample = 0; sample < sites.Length; sample++)
        {
            if (sites[sample] is not { } site)
                continue;
            var variants = Samples[sample].Variants;
            if (site.Variant.IsSite)
                Samples[sample].Sites.Add(site);
            // What is not to be phased may be out of order.
            int at = variants.Count;
            while (at > 0 && variants[at - 1].Position > record.Start)
                at--;
            variants.Insert(at, site.Variant);
            holdsSite |= site.Variant.IsSite;
        }
        if (holdsSite)
            Span = new Region(contig, SiteRecords++ == 0 ? record.Start : Span.Start, Math.Max(Span.End, record.End));
    }

    /// <summary>Tells the user that a stage has come this far.</summary>
    public void Report(string stage, ReadSource reads, RunContext context)
    {
        if (SiteRecords > 0)
            context.Report(stage, reads.Fraction(contig, Span.End));
    }

    /// <summary>Hands the memory of the calls on to later stretches.</summary>
    public void ReleaseCalls() => Array.ForEach(Samples, sample => sample.Calls.Release());

    /// <summary>Reads the alignments, and calls each sample's alleles.</summary>
    public Stretch Call(StretchCaller caller, bool thin, ReferenceWindow? reference = null)
    {
        if (SiteRecords == 0)
            return this;
        reference ??= caller.Reference(Span);
        var sites = Samples.SelectMany(sample => sample.Sites);
        foreach (var site in sites)
            caller.CheckReference(site.Variant, site.Record, reference);
        int depthLimit = thin ? 2 * Window.DepthPerHaplotype * sites.Max(site => site.Ploidy) : int.MaxValue;
        List<Variant>[] variants = [.. Samples.Select(sample => sample.Variants)];
        foreach (var (sample, calls) in Samples.Zip(caller.Call(Span, reference, variants, depthLimit)))
            sample.Calls = calls;
        return this;
    }
}
