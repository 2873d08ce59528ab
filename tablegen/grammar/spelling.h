#pragma once

#include "engine/base/did_you_mean.h"
