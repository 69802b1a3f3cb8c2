using Haplotint.Graph;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>The messages along conflict edges: each vertex takes the mean of ReLU(own + neighbor's other).</summary>
internal static unsafe class EdgeKernels
{
    /// <summary>Also gives the share of open ReLUs, which is the mean's slope in <paramref name="own"/>.</summary>
    public static void MeanMessages(Adjacency edges, Matrix own, Matrix other, Matrix means, Matrix openShares)
    {
        nint width = own.QuadsPerRow;
        fixed (float* owns = own, others = other, meanRows = means, openRows = openShares)
        {
            for (int v = 0; v < own.Rows; v++)
            {
                var neighbors = edges[v];
                float share = neighbors.IsEmpty ? 0 : 1f / neighbors.Length;
                for (nint q = 0, at = v * width; q < width; q++, at++)
                {
                    // ReLU(a + b) is a + max(b, -a), which takes one add out of the loop over edges.
                    Quad floor = default(Quad) - ((Quad*)owns)[at], sum = default, open = default, one = 1;
                    Quad* column = (Quad*)others + q;
                    foreach (int u in neighbors)
                    {
                        Quad* message = column + u * width;
                        sum += Quad.Max(*message, floor);
                        open += one.WhereAbove(*message, floor);
                    }
                    ((Quad*)meanRows)[at] = (sum - floor * neighbors.Length) * share;
                    ((Quad*)openRows)[at] = open * share;
                }
            }
        }
    }

    /// <summary>Splits the gradient of the means. It is left divided by each vertex's degree.</summary>
    public static void OwnGradient(Adjacency edges, Matrix openShares, Matrix meanGradient, Matrix ownGradient)
    {
        Span<Quad> open = openShares.Quads, incoming = meanGradient.Quads, result = ownGradient.Quads;
        for (int v = 0, at = 0; v < openShares.Rows; v++)
        {
            float share = 1f / Math.Max(1, edges.Starts[v + 1] - edges.Starts[v]);
            for (int end = at + openShares.QuadsPerRow; at < end; at++)
            {
                result[at] = incoming[at] * open[at];
                incoming[at] *= share;
            }
        }
    }

    /// <summary>Edges run both ways, so each vertex gathers its gradient from its neighbors, with no scatter.</summary>
    public static void OtherGradient(Adjacency edges, Matrix own, Matrix other, Matrix messageGradient, Matrix result)
    {
        nint width = own.QuadsPerRow;
        fixed (float* owns = own, others = other, gradients = messageGradient, results = result)
        {
            for (int v = 0; v < own.Rows; v++)
            {
                var neighbors = edges[v];
                for (nint q = 0, at = v * width; q < width; q++, at++)
                {
                    Quad floor = default(Quad) - ((Quad*)others)[at], sum = default;
                    Quad* ownColumn = (Quad*)owns + q, gradientColumn = (Quad*)gradients + q;
                    foreach (int u in neighbors)
                        sum += gradientColumn[u * width].WhereAbove(ownColumn[u * width], floor);
                    ((Quad*)results)[at] = sum;
                }
            }
        }
    }
}
