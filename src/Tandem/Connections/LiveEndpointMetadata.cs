namespace Tandem.Connections;

/// <summary>Marks the endpoint of a view, channel, class of calls or shared object. Its delegate lets a stand-in through without doing any work.</summary>
/// <param name="HasFilters">Whether endpoint filters stand in front of that delegate.</param>
internal sealed record LiveEndpointMetadata(bool HasFilters);
