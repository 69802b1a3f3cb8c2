using System.Text.Json;
using Haplotint.Strains;

namespace Haplotint.Reports;

/// <summary>The summary.json of <c>strains</c>.</summary>
internal static class StrainSummary
{
    private const int Decimals = 6;

    public static void Write(StrainResult result, Stream stream) => JsonWriting.Document(stream, json =>
    {
        WriteTotals(result, json);
        json.Strings("warnings", result.Warnings);
        json.Objects("segments", result.Segments, segment => Write(segment, json));
    });

    public static void WriteTotals(StrainResult result, Utf8JsonWriter json)
    {
        json.WriteNumber("k", result.Segments.Max(segment => segment.Strains.Count));
        json.WriteNumber("reads", result.Segments.Sum(segment => (long)segment.Reads.Count));
        json.WriteString("skipped_reads", result.SkippedReads);
    }

    public static void Write(SegmentResult segment, Utf8JsonWriter json)
    {
        json.WriteString("name", segment.Name);
        json.WriteNumber("start", segment.Start);
        json.WriteNumber("end", segment.End);
        json.WriteNumber("k", segment.Strains.Count);
        json.WriteNumber("k_supported", segment.SupportedCount);
        json.WriteNumber("reads", segment.Reads.Count);
        json.WriteNumber("variants", segment.Variants.Count);
        json.WriteNumber("error_rate", Math.Round(segment.ErrorRate, Decimals));
        json.Objects("strains", segment.Strains, strain => Write(strain, json));
        json.Values("misfit_by_k", segment.MisfitByCount, misfit => json.WriteNumberValue(Math.Round(misfit)));
        json.Objects("rejected_strains", segment.Rejected, strain =>
        {
            json.WriteNumber("frequency", Math.Round(strain.Frequency, Decimals));
            json.WriteNumber("own_reads", strain.OwnReads);
            json.WriteNumber("evidence", Math.Round(strain.Evidence));
            json.WriteString("reason", JsonNamingPolicy.SnakeCaseLower.ConvertName(strain.Reason.ToString()));
        });
        json.Objects("unresolved_variants", segment.UnresolvedVariants, variant =>
        {
            json.WriteNumber("position", variant.Position);
            json.WriteString("strain", segment.Strains[variant.Strain].Name);
            json.WriteString("change", variant.Change);
            json.WriteNumber("share", Math.Round(variant.Share, 3));
        });
    }

    private static void Write(Strain strain, Utf8JsonWriter json)
    {
        json.WriteString("name", strain.Name);
        json.WriteNumber("frequency", Math.Round(strain.Frequency, Decimals));
        json.WriteNumber("frequency_low", Math.Round(strain.Interval.Low, Decimals));
        json.WriteNumber("frequency_high", Math.Round(strain.Interval.High, Decimals));
        json.WriteNumber("reads", strain.Reads);
        json.WriteNumber("depth", Math.Round(strain.Depth));
        json.WriteNumber("length", strain.Sequence.Length);
        json.WriteNumber("covered", Math.Round(strain.Covered, 4));
        json.WriteNumber("own_reads", strain.OwnReads);
        if (strain.Evidence is { } evidence)
            json.WriteNumber("evidence", Math.Round(evidence));
        json.Objects("uncertain_links", strain.UncertainLinks, Link);
        json.Objects("frequency_links", strain.FrequencyLinks, Link);

        void Link(LinkGap gap)
        {
            json.WriteNumber("left", gap.Left);
            json.WriteNumber("right", gap.Right);
        }
    }
}
