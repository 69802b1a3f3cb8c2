using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>Stretches whose variants are found in the reads, where the user has no VCF file.</summary>
internal sealed class FoundStretches(ReadSource reads, StretchCaller caller, PloidyMap ploidies)
{
    // A pile-up takes 48 bytes a base for each sample, and with noisy reads about as much again for their gaps.
    private const int MostBases = 100_000;

    public IEnumerable<Region> Cut(RegionSet regions) =>
        regions.All.Where(region => reads.HasReads(region.Contig)).SelectMany(region => region.Pieces(MostBases));

    /// <summary>Finds the candidates in a region, and calls the reads at them.</summary>
    public Stretch Call(Region region, bool thin)
    {
        var reference = caller.Reference(region);
        var stretch = new Stretch(region.Contig, caller.Samples.Length);
        foreach (var variant in caller.FindVariants(region, reference, PloidyAt(region.Start)))
        {
            var record = VcfRecord.Create(reads.Contigs[region.Contig].Name, variant.Position, variant.Alleles);
            int ploidy = PloidyAt(record.Start);
            var sites = caller.Samples.Select(_ => SiteReader.Open(record, ploidy, DosageKnowledge.Candidate));
            stretch.Add(record, [.. sites]);
        }
        return stretch.Call(caller, thin, reference);

        int PloidyAt(int position) => ploidies.At(region.Contig, position) ?? PloidyMap.Usual;
    }
}
